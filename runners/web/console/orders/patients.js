// What a commander hears by radio: a new patient, a new category, a stage reached.

import { STAGES, TRIAGE } from "../../shared/triage.js";
import { command } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { check, checks, choice, number, text } from "../controls/fields.js";
import { entryOf, hospitalChoice, siteChoice } from "../controls/places.js";
import { capital, isContaminated, isTrapped, people, sites, term, terms } from "../reading.js";
import { all, picture } from "../state.js";
import { issue, order } from "./order.js";
import { ofStage } from "./outcomes.js";
import { optionsOf } from "./records.js";

const CATEGORIES = Object.entries(TRIAGE).map(([name, { word, meaning }]) => [name, `${word}: ${meaning}`]);
export const SEXES = ["female", "male", "other"].map((each) => [each, capital(each)]);
const DECONTAMINATION = Object.entries({ "not needed": "Not needed", needed: "Needed", gross: "Done, gross", secondary: "Done, secondary" });
const REPORTED = ["found", "treated", "loaded", "arrived", "handed_over", "left"];

export function editPatient(known = {}) {
  const injuries = Object.keys(terms("injuries")).map((name) => [name, capital(term("injuries", name))]);
  const fields = {
    ...(!known.id && { patient: text("Tag", "", { required: true }) }),
    triage: choice("Category", known.triage ?? "untriaged", CATEGORIES),
    site: siteChoice("Site", known.id ? known.site : sites()[0]?.id, { none: "Not known" }),
    name: text("Name", known.name),
    age: number("Age", known.age, { max: 130, step: "any" }),
    sex: choice("Sex", known.sex, SEXES, { none: "Not known" }),
    group: text("Family", known.group, { placeholder: "A word that they share" }),
    decontamination: choice("Decontamination", known.decontamination, DECONTAMINATION, { none: "Not known" }),
    note: text("Note", known.note, { maxlength: 2000, wide: Boolean(known.id) }),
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

const correction = ({ id, reports = [] }, fields) => ({ kind: "tag", patient: id, corrects: true, seen: reports, ...fields });

export function freedCommand(patient, isOneOfMany = false) {
  const report = () => order(`${patient.id} is freed.`, { kind: "task_done", patient: patient.id, task: "free" });
  return isTrapped(patient) && command(isOneOfMany ? `${patient.id} is freed` : "Report freed", report);
}

export function decontaminatedCommand(patient, isOneOfMany = false) {
  const words = `${patient.id} is decontaminated`;
  const report = () => order(`${words}.`, correction(patient, { decontamination: "gross" }));
  return isContaminated(patient) && command(isOneOfMany ? words : "Decontaminated", report);
}

export const familyOf = (patient) => (patient.group ? people().filter((each) => each.group === patient.group) : [patient]);

export function joinFamily(patient) {
  function submit({ tag }) {
    const other = people().find((each) => each.id === tag && each.id !== patient.id);
    if (!other) throw new Error(`No other patient has the tag '${tag}'.`);
    const group = other.group ?? patient.group ?? `Family of ${other.id}`;
    const joining = [...familyOf(patient), other].filter((each) => each.group !== group);
    return issue(`${patient.id} and ${tag} are one family.`, joining.map((each) => correction(each, { group })));
  }
  const suggestions = people().map((each) => each.id).filter((tag) => tag !== patient.id);
  ask({
    title: `Family of ${patient.id}`,
    intro: "A family goes to one hospital, unless that costs someone's survival.",
    fields: { tag: text("Same family as the tag", "", { required: true, wide: true, suggestions }) },
    submit,
  });
}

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
