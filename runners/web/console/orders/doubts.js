// Deciding between reports on one patient that were made without sight of each other.

import { h } from "../../shared/dom.js";
import { TRIAGE, badge } from "../../shared/triage.js";
import { vitalsWords } from "../../field/parts/findings.js";
import { command } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { choice } from "../controls/fields.js";
import { scrolling, table } from "../controls/table.js";
import { complain } from "../controls/toasts.js";
import { capital } from "../reading.js";
import { read, time } from "../state.js";
import { issue } from "./order.js";

/**
 * @typedef {{ id: string, triage: string, reports: string[], doubts?: string[], disputed?: Record<string, any[]> }} Patient
 * @typedef {{ id: string, at: string, by: string, retracted: boolean, report: Record<string, any> }} Logged
 */

const CATEGORIES = Object.entries(TRIAGE).map(([name, { word, meaning }]) => [name, `${word}: ${meaning}`]);

/**
 * @param {Logged[]} events
 * @param {string[]} names The fields in dispute.
 */
function evidence(events, names) {
  /** @type {Record<string, (event: Logged) => unknown>} */
  const columns = {
    Time: (each) => time(each.at),
    By: (each) => each.by,
    Triage: ({ report }) => report.triage && [badge(report.triage), report.phase === 2 && " second"],
    "Vital signs": ({ report }) => report.vitals && vitalsWords(report.vitals),
  };
  for (const name of names) {
    columns[capital(name)] = ({ report }) =>
      report[name] ?? (name === "age" && "age_at_most" in report && `${report.age_at_most} or under`);
  }
  return scrolling("Reports", table("Reports", columns, events));
}

/** @param {Patient} patient */
async function decide(patient) {
  /** @type {Logged[] | undefined} */
  const history = await read(["histories", patient.id]).catch(complain);
  if (!history) return;
  const { id, reports: seen, doubts = [], disputed = {} } = patient;
  /** @type {Record<string, unknown>} */
  const fields = {};
  if (doubts.some((each) => each !== "findings")) fields.triage = choice("Category", patient.triage, CATEGORIES);
  for (const [name, values] of Object.entries(disputed)) {
    const held = `${Reflect.get(patient, name)}`;
    fields[name] = choice(capital(name), held, values.map((each) => [`${each}`, `${each}`]));
  }
  /** @param {Record<string, string>} values */
  function submit({ age, ...values }) {
    const report = { kind: "tag", patient: id, corrects: true, seen, ...values, ...(age && { age: Number(age) }) };
    return issue(`${id} is settled.`, report);
  }
  const shown = evidence(history.filter((each) => seen.includes(each.id)), Object.keys(disputed));
  const intro = [h("p", "These reports disagree. What you choose replaces them."), shown];
  ask({ title: `Decide on ${id}`, wide: true, intro, fields, preview: null, submit, confirm: "Decide" });
}

/**
 * @param {Patient | undefined} patient
 * @param {boolean} isOneOfMany Whether the button must name the patient.
 */
export const decideCommand = (patient, isOneOfMany = false) =>
  patient?.doubts && command(isOneOfMany ? `Decide on ${patient.id}` : "Decide", () => decide(patient), "primary");
