// What the user had before them when they touched a field, so that a save replaces nothing that came later.

import { TRIAGE } from "../../shared/triage.js";
import { FIELDS } from "./chart.js";

/**
 * @typedef {Record<string, any>} Chart
 * @typedef {{ was: string, seen: string[] }} Base
 * @typedef {Record<string, any> & { bases?: Record<string, Base> }} Draft
 */

const RANKS = Object.keys(TRIAGE);

/**
 * A triage that confirms the last is news too.
 * @param {Chart} chart
 * @param {string} name
 */
const stateOf = (chart, name) =>
  JSON.stringify(name === "triage" ? [chart.triage, chart.triages.length] : (chart[name] ?? null));

/**
 * A field that is being typed in hides what comes later. A category is chosen anew with each tap.
 * @param {Draft} draft
 * @param {Chart} chart
 * @param {string} name
 * @param {unknown} value
 * @returns {Draft}
 */
export function edited(draft, chart, name, value) {
  const base = (name !== "triage" && draft.bases?.[name]) || { was: stateOf(chart, name), seen: chart.reports ?? [] };
  return { ...draft, [name]: value, bases: { ...draft.bases, [name]: base } };
}

/**
 * The fields of the draft that someone has changed since they were touched.
 * @param {Draft} draft
 * @param {Chart} chart
 */
export const outdated = (draft, chart) =>
  ["triage", ...FIELDS].filter((name) => name in draft && draft.bases?.[name]?.was !== stateOf(chart, name));

/**
 * Whether the patient has since been given a more urgent category than the draft's, which then lapses.
 * @param {Draft} draft
 * @param {Chart} chart
 */
export const isOvertaken = (draft, chart) =>
  outdated(draft, chart).includes("triage") &&
  RANKS.slice(0, Math.min(RANKS.indexOf(draft.triage), RANKS.indexOf("untriaged"))).includes(chart.triage);

/**
 * The ids of the reports that the whole draft was written in sight of.
 * @param {Draft} draft
 * @param {Chart} chart
 * @returns {string[]}
 */
export function seenBy(draft, chart) {
  const bases = outdated(draft, chart).map((name) => draft.bases?.[name]?.seen ?? []);
  /** @type {string[]} */
  const shown = chart.reports ?? [];
  return shown.filter((id) => bases.every((seen) => seen.includes(id)));
}
