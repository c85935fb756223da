// What stays in sight beside every view: decisions first, then the counts and the beds.

import { h, morph } from "../../shared/dom.js";
import { badge, LIVING, TRIAGE } from "../../shared/triage.js";
import { action, link } from "../controls/buttons.js";
import { mark } from "../controls/parts.js";
import { table } from "../controls/table.js";
import { dutyOf, groupBy, people, peopleWho, tally, WHERE } from "../reading.js";
import { rankedHospitals, scenePoints } from "../relevance.js";
import { all, show } from "../state.js";
import { listPatients } from "../views/patients.js";
import { decisions } from "./decisions.js";
import { scene } from "./scene.js";
import { setUp } from "./set-up.js";

const MOST_HOSPITALS = 8;

function counts() {
  const present = tally(people());
  const categories = Object.keys(TRIAGE).filter((triage) => LIVING.includes(triage) || present[triage]);
  const wheres = Object.keys(WHERE).filter((where) => where !== "left" || peopleWho(where).length);
  const column = (where) => {
    const tallied = tally(peopleWho(where));
    return (triage) => {
      const count = triage ? (tallied[triage] ?? 0) : peopleWho(where).length;
      const label = `${count} ${triage ?? "in all"} ${WHERE[where].toLowerCase()}`;
      const onclick = () => listPatients({ triage, where });
      return h("button.link", { "aria-label": label, class: !count && "nil", onclick }, count);
    };
  };
  const columns = {
    Category: (triage) => (triage ? badge(triage) : h("b", `All ${people().length}`)),
    ...Object.fromEntries(wheres.map((where) => [`#${WHERE[where]}`, column(where)])),
  };
  return h("section.counts", h("h2", "Patients"), table("Counts", columns, [...categories, null], (each) => each));
}

function beds() {
  const hospitals = rankedHospitals();
  const cells = ({ diverting, left }) => {
    if (diverting) return h("td.number", { colspan: 3 }, mark("warning", "Diverting"));
    if ("any" in left) return h("td.number", { colspan: 3 }, `${left.any} of any colour`);
    return LIVING.map((colour) => h("td.number", { class: left[colour] <= 0 && "short" }, left[colour]));
  };
  const row = (each) => h("tr", { "data-key": each.id }, h("td", link("hospital", each.id)), cells(each));
  const head = h("tr", h("th", "Hospital"), LIVING.map((each) => h("th.number", badge(each, TRIAGE[each].letter))));
  const body = hospitals.slice(0, MOST_HOSPITALS).map(row);
  const rest = hospitals.length > MOST_HOSPITALS && action(`All ${hospitals.length}`, () => show("hospitals"), "link", "hospitals");
  // Of a long list, none matters more than another until there is a scene.
  const isRanked = !rest || scenePoints().length > 0;
  const listing = isRanked && h("table", { "aria-label": "Beds left" }, h("thead", head), h("tbody", body));
  return hospitals.length > 0 && h("section", { "data-key": "beds" }, h("h2", "Beds left"), listing, rest);
}

function fleet() {
  const groups = groupBy(all("vehicles"), dutyOf);
  const figure = (duty) => h("div", h("dt", duty), h("dd", groups.get(duty)?.length ?? 0));
  const duties = new Set(["Free", "Fetching", "Carrying", ...groups.keys()]);
  const listing = h("dl.figures", [...duties].map(figure));
  return groups.size > 0 && h("section", { "data-key": "fleet" }, h("h2", "Vehicles"), listing);
}

export function overview() {
  const element = h("aside.overview", { "aria-label": "Overview", tabindex: 0 });
  return { element, update: () => morph(element, decisions(), scene(), setUp(), counts(), beds(), fleet()) };
}
