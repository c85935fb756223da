// The hospitals, with their beds and who is coming.

import { h } from "../../shared/dom.js";
import { actions, command, link } from "../controls/buttons.js";
import { text } from "../controls/fields.js";
import { card, countBadges, mark, view } from "../controls/parts.js";
import { firstPage, pagedTable } from "../controls/table.js";
import { bedBadges, offersOf, teamBadges } from "../details/record.js";
import { loadTable } from "../orders/imports.js";
import { acknowledgeCommand } from "../orders/radio.js";
import { hospitalCommands } from "../orders/readiness.js";
import { editRecord, UNCONFIRMED } from "../orders/records.js";
import { inOrderOfUrgency } from "../reading.js";
import { distanceOf, isCalled, rankedHospitals } from "../relevance.js";
import { changed, mayCommand } from "../state.js";

const search = text("Name of a hospital", "", { type: "search" });
const about = (each) => h("small.below", [distanceOf(each), offersOf(each)].filter(Boolean).join(" · "));

function draw() {
  const found = rankedHospitals().filter((each) => isCalled(each, search.read() ?? ""));
  const columns = {
    Hospital: (each) => [
      link("hospital", each.id),
      about(each),
      each.diverting && mark("warning", "Diverting"),
      each.type === UNCONFIRMED && mark("warning", "Not known to take emergencies"),
    ],
    "Free now": (each) => [bedBadges(each.free), each.assumed && mark("warning", "Assumed")],
    Coming: (each) => countBadges(inOrderOfUrgency(each.coming)),
    "Not promised": (each) => bedBadges(each.left),
    Teams: teamBadges,
    "#Arrived": (each) => each.arrived,
    Actions: mayCommand() && ((each) => actions(acknowledgeCommand("hospital", each.id), hospitalCommands(each))),
  };
  const adding = [
    command("Add a hospital", () => editRecord("hospital")),
    command("Load hospitals", () => loadTable("hospitals")),
  ];
  return card("Hospitals", adding, pagedTable("Hospitals", columns, found));
}

export function hospitalsView() {
  const oninput = () => changed(firstPage("Hospitals"));
  return view(draw, h("div.filters", { role: "search", oninput }, search.element));
}
