// What a commander hears by radio: a new patient, a new category, a stage reached.

import { STAGES, TRIAGE } from "../../shared/triage.js";
import { ask } from "../controls/dialog.js";
import { check, checks, choice, number, text } from "../controls/fields.js";
import { entryOf, hospitalChoice, siteChoice } from "../controls/places.js";
import { capital, sites, term, terms } from "../reading.js";
import { all, picture } from "../state.js";
import { issue, order } from "./order.js";
import { ofStage } from "./outcomes.js";
import { optionsOf } from "./records.js";

const CATEGORIES = Object.entries(TRIAGE).map(([name, { word, meaning }]) => [name, `${word}: ${meaning}`]);
const REPORTED = ["found", "treated", "loaded", "arrived", "handed_over", "left"];

export function editPatient(known = {}) {
  const injuries = Object.keys(terms("injuries")).map((name) => [name, capital(term("injuries", name))]);
  const fields = {
    ...(!known.id && { patient: text("Tag", "", { required: true }) }),
    triage: choice("Category", known.triage ?? "untriaged", CATEGORIES),
    site: siteChoice("Site", known.id ? known.site : sites()[0]?.id, { none: "Not known" }),
    name: text("Name", known.name),
    age: number("Age", known.age, { max: 130, step: "any" }),
    note: text("Note", known.note, { maxlength: 2000 }),
    injuries: checks("Injuries", known.injuries, injuries),
    trapped: check("Trapped", known.trapped),
  };
  const shown = Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, JSON.stringify(each.read())]));
  function submit(values) {
    if (!known.id && values.patient in picture().patients) throw new Error(`The tag '${values.patient}' is in use.`);
    // Only what was altered is sent, so that nothing reported from the field meanwhile is overwritten.
    const said = Object.entries(values).filter(([name, value]) => !known.id || JSON.stringify(value) !== shown[name]);
    const clear = known.id ? said.filter(([, value]) => value === undefined).map(([name]) => name) : [];
    const knowledge = { corrects: Boolean(known.id), seen: known.reports ?? [], clear };
    const report = { kind: "tag", patient: known.id, ...knowledge, ...Object.fromEntries(said) };
    return issue(`${report.patient} is saved.`, entryOf(report.site), report);
  }
  ask({ title: known.id ? `Edit ${known.id}` : "Add a patient", fields, submit });
}

export const reportFreed = ({ id }) => order(`${id} is freed.`, { kind: "task_done", patient: id, task: "free" });

export function reportStage(patient) {
  const next = { assigned: "loaded", loaded: "arrived", arrived: "handed_over" }[patient.stage] ?? "treated";
  const none = "As ordered";
  ask({
    title: `Report on ${patient.id}`,
    fields: {
      stage: choice("Stage", next, REPORTED.map((each) => [each, STAGES[each]]), { wide: true }),
      vehicle: choice("Vehicle", null, optionsOf(all("vehicles")), { none }),
      hospital: hospitalChoice("Hospital", null, { none }),
    },
    submit: (values) => issue(ofStage([patient.id], values.stage), { kind: "progress", patient: patient.id, ...values }),
    confirm: "Report",
  });
}
