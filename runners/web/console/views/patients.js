// Every patient, with filters. The most urgent of those who have not arrived come first.

import { h } from "../../shared/dom.js";
import { TRIAGE, triageOf } from "../../shared/triage.js";
import { action, command, patientLink, placeLink } from "../controls/buttons.js";
import { choice, elementsOf, text, valuesOf } from "../controls/fields.js";
import { card, view } from "../controls/parts.js";
import { firstPage, pagedTable } from "../controls/table.js";
import { party, personOf, proposalOf } from "../details/patient.js";
import { approveCommand, override } from "../orders/override.js";
import { editPatient } from "../orders/patients.js";
import { findPerson } from "../orders/search.js";
import { isUnderway, mayBeSent, people, plural, siteOf, stageOf, WHERE, whereOf } from "../reading.js";
import { changed, isCommander, mayCommand, picture, show, time } from "../state.js";

const TESTS = {
  ...Object.fromEntries(Object.keys(WHERE).map((where) => [where, (each) => whereOf(each) === where])),
  proposed: (each) => each.proposal && isUnderway(each),
  overridden: (each) => each.pin && isUnderway(each),
  alerted: ({ id: tag }) =>
    picture().alerts.all.some(({ id, patients }) => (cause ?? id) === id && patients.includes(tag)),
};
const STATES = { ...WHERE, proposed: "Waiting for approval", overridden: "Overridden", alerted: "Needs a decision" };

const filters = {
  words: text("Tag, name or vehicle", "", { type: "search" }),
  triage: choice("Category", null, Object.entries(TRIAGE).map(([name, { word }]) => [name, word]), { none: "All" }),
  where: choice("State", null, Object.entries(STATES), { none: "All" }),
};
/** The id of the one alert that the list is narrowed to. */
let cause = null;

/** Opens the list, narrowed to a category, a state or the patients of one alert. */
export function listPatients(wanted) {
  cause = wanted.alert ?? null;
  const values = { ...wanted, where: cause ? "alerted" : wanted.where };
  for (const [name, { control }] of Object.entries(filters)) control.value = values[name] ?? "";
  firstPage("Patients");
  show("patients");
}

function matching() {
  const { words, triage, where } = valuesOf(filters);
  const mentions = (each) => [each.id, each.name, each.vehicle].join("\n").toLowerCase().includes(words.toLowerCase());
  const tests = [words && mentions, triage && ((each) => triageOf(each) === triage), TESTS[where]].filter(Boolean);
  const found = people().filter((each) => tests.every((test) => test(each)));
  return [...found.filter(isUnderway), ...found.filter((each) => !isUnderway(each))];
}

function decision(patient) {
  if (!mayBeSent(patient)) return null;
  const approval = patient.proposal && approveCommand("Approve", [patient], patient.id);
  return h("div.actions", approval, command("Override", () => override(patient), "", patient.id));
}

function draw() {
  const patients = matching();
  const columns = {
    Tag: (each) => patientLink(each.id),
    Patient: personOf,
    Site: (each) => placeLink(siteOf(each)),
    Stage: stageOf,
    Vehicle: (each) => party(each, "vehicle"),
    Hospital: (each) => party(each, "hospital"),
    "#Due": (each) => isUnderway(each) && time(each.eta),
    Proposed: patients.some(TESTS.proposed) && ((each) => TESTS.proposed(each) && proposalOf(each)),
    Actions: mayCommand() && decision,
  };
  return card(
    "Patients",
    [
      h("span.faint", plural(patients.length, "patient")),
      isCommander() && action("Find a person", findPerson),
      command("Add a patient", () => editPatient()),
    ],
    pagedTable("Patients", columns, patients, { empty: people().length ? "Nobody matches." : "Nobody is tagged yet." }),
  );
}

export function patientsView() {
  filters.where.control.addEventListener("input", () => (cause = null));
  const oninput = () => {
    firstPage("Patients");
    changed();
  };
  return view(draw, h("div.filters", { role: "search", oninput }, elementsOf(filters)));
}
