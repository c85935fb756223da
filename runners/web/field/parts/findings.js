// A patient's findings and treatment, in the words of a handover.

import { h } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { TRIAGE, badge } from "../../shared/triage.js";

export const MEASURES = {
  respiratory_rate: { short: "RR", label: "Breaths a minute", min: 0, max: 120 },
  heart_rate: { short: "HR", label: "Pulse a minute", min: 0, max: 350 },
  systolic_bp: { short: "BP", label: "Systolic pressure", min: 0, max: 350 },
  gcs: { short: "GCS", label: "Glasgow Coma Scale", min: 3, max: 15 },
  capillary_refill: { short: "CRT", label: "Capillary refill, s", min: 0, max: 30, step: 0.1 },
  spo2: { short: "SpO₂", label: "SpO₂, %", min: 0, max: 100 },
};
export const DECONTAMINATION = {
  "not needed": "Not needed",
  needed: "Needed",
  gross: "Gross done",
  secondary: "Secondary done",
};

export const capitalised = (words) => words.charAt(0).toUpperCase() + words.slice(1);
const spaced = (name) => name.replaceAll("_", " ");

/** The ontology's label for an injury or a service. */
export function termWords(term, vocabulary) {
  const labels = { ...vocabulary?.services, ...vocabulary?.vehicles, ...vocabulary?.injuries };
  return capitalised(spaced(Object.hasOwn(labels, term) ? labels[term] : term));
}

export function ageWords({ age, age_at_most: most }) {
  return age === undefined ? most !== undefined && `${most} or under` : `${age}`;
}

/** The name, age and sex, or as much of that as is known. */
export function personWords({ name, sex, ...ages }) {
  const rest = [sex !== "unknown" && sex, ageWords(ages) && `age ${ageWords(ages)}`].filter(Boolean).join(", ");
  return name ? [name, rest].filter(Boolean).join(", ") : capitalised(rest);
}

/** "RR 32 · HR 120 · walks: no". */
export function vitalsWords({ at, ...vitals }) {
  const measured = Object.keys(MEASURES).filter((name) => name in vitals);
  const others = Object.entries(vitals).filter(([name]) => !measured.includes(name));
  const worded = (value) => (typeof value === "string" ? value : JSON.stringify(value));
  const answer = (value) => (value === true ? "yes" : value === false ? "no" : worded(value));
  return [
    ...measured.map((name) => `${MEASURES[name].short}\u00a0${vitals[name]}`),
    ...others.map(([name, value]) => `${spaced(name.replace(/_band$/, ""))}:\u00a0${answer(value)}`),
  ].join(" · ");
}

export const doseWords = ({ drug, dose }) => `${drug} ${dose ?? ""}`.trim();

/** Injuries and needs, after whatever endangers those who touch the patient. */
export function conditions({ injuries = [], needs = [], trapped, freed, decontamination, stage }, vocabulary) {
  const hazard = { needed: "Contaminated", gross: "Only gross decontamination" }[decontamination];
  const terms = [
    hazard && h("li.hazard", `⚠ ${hazard}`),
    trapped && h("li", freed || ["loaded", "arrived", "handed_over"].includes(stage) ? "Was trapped" : "Trapped"),
    ...injuries.map((term) => h("li", termWords(term, vocabulary))),
    ...needs.map((term) => h("li.need", `Needs: ${termWords(term, vocabulary)}`)),
    decontamination === "secondary" && h("li", "Decontaminated"),
  ].filter(Boolean);
  return terms.length > 0 && h("ul.terms", terms);
}

/** Every triage, set of vitals and dose, the latest first. */
export function course({ triages = [], vitals = [], drugs = [] }, zone) {
  const triaged = ({ triage, by }) => [badge(triage), ` ${TRIAGE[triage].meaning}`, by && h("small", ` by ${by}`)];
  const events = [
    ...triages.map((each) => [each.at, triaged(each)]),
    ...vitals.map((each) => [each.at, vitalsWords(each)]),
    ...drugs.map((each) => [each.at, ["Given: ", h("strong", doseWords(each))]]),
  ].sort(([one], [other]) => Date.parse(one) - Date.parse(other));
  const rows = events.reverse().map(([at, what]) => h("li", h("time", clock(at, zone)), h("span", what)));
  return rows.length > 0 && h("ol.course", { "aria-label": "Findings and treatment" }, rows);
}
