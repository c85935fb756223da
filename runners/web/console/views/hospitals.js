// The hospitals, with their beds and who is coming.

import { h } from "../../shared/dom.js";
import { actions, command, link } from "../controls/buttons.js";
import { card, countBadges, mark, view } from "../controls/parts.js";
import { pagedTable } from "../controls/table.js";
import { bedBadges, offersOf, teamBadges } from "../details/record.js";
import { loadTable } from "../orders/imports.js";
import { hospitalCommands } from "../orders/readiness.js";
import { editRecord } from "../orders/records.js";
import { inOrderOfUrgency } from "../reading.js";
import { all, mayCommand } from "../state.js";

function draw() {
  const columns = {
    Hospital: (each) => [link("hospital", each.id), h("small.below", offersOf(each))],
    State: (each) => (each.diverting ? mark("warning", "Diverting") : "Receiving"),
    "Free now": (each) => [bedBadges(each.free), each.assumed && mark("warning", "Assumed")],
    Coming: (each) => countBadges(inOrderOfUrgency(each.coming)),
    "Not promised": (each) => bedBadges(each.left),
    Teams: teamBadges,
    "#Arrived": (each) => each.arrived,
    Actions: mayCommand() && ((each) => actions(hospitalCommands(each))),
  };
  const adding = [
    command("Add a hospital", () => editRecord("hospital")),
    command("Load hospitals", () => loadTable("hospitals")),
  ];
  return card("Hospitals", adding, pagedTable("Hospitals", columns, all("hospitals")));
}

export const hospitalsView = () => view(draw);
