// All that the hospital has reported, any of which it can take back, and the correction of who a patient is.

import { openDialog } from "../field/parts/dialog.js";
import { personWords, termWords } from "../field/parts/findings.js";
import { matching } from "../field/parts/matching.js";
import { h, morph, setText } from "../shared/dom.js";
import { clock } from "../shared/times.js";
import { report, takeBack } from "./acts.js";
import { PERSON, personFields, personIn } from "./person-fields.js";

/**
 * @typedef {{ ward: any, toast: any }} Board A `Ward`, and the toast.
 * @typedef {Record<string, any> & { id: string, needs?: string[], reports?: string[] }} Patient
 * @typedef {{ id: string, at: string, retracted: boolean, retractable: boolean, report: Record<string, any> }} Entry
 */

const MOST_SHOWN = 50;

/** @param {Record<string, any>} counts */
const byColour = (counts) =>
  ["red", "yellow", "green"]
    .filter((name) => name in counts)
    .map((name) => `${counts[name]} ${name}`)
    .join(", ");

/**
 * @param {Board} app
 * @param {Record<string, any>} said
 */
function entryWords({ ward }, said) {
  const { kind, patient, free } = said;
  if (kind === "beds") return `Free beds: ${typeof free === "number" ? free : byColour(free)}`;
  if (kind === "teams") return `Teams: ${byColour(said)}`;
  if (kind === "diversion") return said.diverting ? "Diverting" : "Taking patients again";
  if (kind === "progress") return `${patient} ${said.stage.replace("_", " ")}`;
  if (kind === "transfer")
    return `${patient} to be transferred${said.hospital ? ` to ${ward.hospitalName(said.hospital)}` : ""}`;
  /** @type {string[]} */
  const needs = said.needs ?? [];
  const details = [said.triage, personWords(Object(said)), ...needs.map((term) => termWords(term, ward.vocabulary))];
  return [`${patient} ${said.walk_in ? "admitted" : "changed"}`, details.filter(Boolean).join(", ")]
    .filter(Boolean)
    .join(": ");
}

/**
 * @param {Board} app
 * @param {(entry: Entry, words: string) => boolean} isWanted
 */
function entryList(app, isWanted) {
  const { ward } = app;
  const [list, outcome] = [h("ul.own-entries", { "aria-label": "Entries" }), h("p.caution", { role: "status" })];
  /** @type {Entry[]} */
  let entries = [];

  /** @param {Entry} entry */
  function row(entry) {
    const words = entryWords(app, entry.report);
    // The page's toast lies behind the dialog.
    const onclick = () => takeBack({ ward, toast: { say, warn: say } }, entry).then(fetchAll);
    const button = h("button", { "aria-label": `Take back: ${words}`, onclick }, "Take back");
    return h(
      "li",
      { "data-key": entry.id },
      h("time.faint", clock(entry.at, ward.picture.incident.zone)),
      h(entry.retracted ? "s" : "span", words),
      entry.retracted ? h("small", "taken back") : entry.retractable && button,
    );
  }

  const say = (/** @type {string} */ words) => setText(outcome, words);

  function show() {
    const wanted = entries.filter((entry) => isWanted(entry, entryWords(app, entry.report)));
    const more =
      wanted.length > MOST_SHOWN && h("li.faint", `Search to find the ${wanted.length - MOST_SHOWN} earlier ones.`);
    morph(list, wanted.length ? wanted.slice(0, MOST_SHOWN).map(row) : h("li.faint", "No entry of yours."), more);
  }

  async function fetchAll() {
    try {
      entries = await ward.fetch("entries", { hospital: ward.id });
      show();
    } catch (error) {
      say(Object(error).message);
    }
  }

  fetchAll();
  return { elements: [list, outcome], show };
}

/** @param {Board} app */
export function showEntries(app) {
  const label = "Search your entries";
  const search = h("input", { type: "search", "aria-label": label, placeholder: label, oninput: () => list.show() });
  const list = entryList(app, (_, words) => matching(search.value)({ id: words }));
  openDialog("Your entries", search, list.elements);
}

/**
 * @param {Board} app
 * @param {Patient} patient
 */
export function correct(app, patient) {
  const { id, reports = [] } = patient;
  const [problem, save] = [h("p.problem", { role: "alert" }), h("button.primary.large", "Save")];

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const given = personIn(form);
    const changed = Object.entries(given).filter(([name, value]) => value !== patient[name]);
    const clear = ["name", "age"].filter((name) => name in patient && !(name in given));
    if (!changed.length && !clear.length) return setText(problem, "Nothing has changed.");
    const tagging = {
      kind: "tag",
      patient: id,
      phase: 2,
      corrects: true,
      seen: reports,
      clear,
      ...Object.fromEntries(changed),
    };
    /** @param {{ arrived: Patient[], leaving: Patient[] }} caseload */
    const outcome = ({ arrived, leaving }) => {
      const now = [...arrived, ...leaving].find((each) => each.id === id);
      const [name] = changed.find(([each, value]) => now && now[each] !== value) ?? [];
      return name ? { warning: `Another report on ${id} came first, so the ${name} stands as ${now?.[name]}.` } : {};
    };
    save.disabled = true;
    await report(app, `${id} is corrected`, [tagging], outcome).then(
      () => dialog.close(),
      (error) => setText(problem, error.message),
    );
    save.disabled = false;
  }

  const form = h("form.stack", { onsubmit }, personFields(), problem, save);
  for (const name of PERSON) form.elements[name].value = patient[name] ?? "";
  const own = entryList(app, (entry) => entry.report.patient === id);
  const dialog = openDialog(`Correct ${id}`, own.elements, form);
}
