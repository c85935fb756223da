// The site's list of next destinations: fetched while there is a link, and crossed off while there is none.

import { call, pathOf } from "../../shared/api.js";
import { chartOf } from "./chart.js";
import { peopleOf } from "./scene.js";
import { copies } from "./storage.js";

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {{ id: string, triage: string }} Patient
 * @typedef {{ hospital: string, patient: string | null, suits: string[], only: string | null, no_bed: boolean }} Entry
 * @typedef {object} Lists
 * @property {string} incident
 * @property {number} asked By this device's clock. The lists allow for all that was delivered before.
 * @property {string} at
 * @property {number} child_under
 * @property {Record<string, string>} needs
 * @property {Record<string, Record<string, Entry[]>>} sites
 */

const [IN_USE_MS, IN_CASE_MS, PATIENCE_MS] = [4000, 60_000, 15_000];

/** Any phone without a unit may become the transport point after the link has gone, so each keeps the lists. */
export class FallbackKeeper {
  /** @type {Lists | undefined} */
  #lists;
  #app;
  #tried = 0;
  #basis = "";

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
  }

  get lists() {
    return this.#lists?.incident === this.#app.session.incident ? this.#lists : undefined;
  }

  async load() {
    this.#lists = await copies.get("fallback");
  }

  /** @param {boolean} isInUse Then they follow each change of the plan. */
  async renew(isInUse) {
    const { incident, unit, link, picture } = this.#app.session;
    const [asked, age] = [Date.now(), Date.now() - this.#tried];
    if (unit || !incident || link.state !== "live" || picture.incident.closed || age < IN_USE_MS) return;
    const basis = isInUse ? JSON.stringify([picture.underway, picture.estimates, Object.keys(picture.sites)]) : "";
    if (this.lists && age < IN_CASE_MS && (!isInUse || basis === this.#basis)) return;
    this.#tried = Infinity;
    const options = { signal: AbortSignal.timeout(PATIENCE_MS) };
    const answer = await call("GET", pathOf(incident, "fallback"), options).catch(() => null);
    this.#tried = Date.now();
    if (!answer) return;
    [this.#lists, this.#basis] = [{ ...answer, incident, asked }, basis];
    await copies.put("fallback", this.#lists);
  }
}

/**
 * Those of the lists' needs that this device knows the patient to have.
 * @param {App} app
 * @param {string} tag
 */
export function needsOf(app, tag) {
  const { needs = {}, child_under: limit = 0 } = app.fallback.lists ?? {};
  const { age, age_at_most: most, injuries = [] } = chartOf(app, tag);
  return Object.keys(needs).filter((need) => (need === "child" ? (age ?? most) < limit : injuries.includes(need)));
}

/** One site's lists, with marks. */
export class Tally {
  /** @type {Set<Entry>} */
  #crossed = new Set();
  #lists;

  /** @param {Record<string, Entry[]>} lists By colour. */
  constructor(lists) {
    this.#lists = lists;
  }

  /**
   * The entry with the patient's tag, else the first that suits all their needs, else the first.
   * @param {Patient} patient
   * @param {string[]} needs
   * @returns {Entry | undefined}
   */
  next(patient, needs) {
    if (!this.#open(patient, needs).length) for (const each of this.#of(patient)) this.#crossed.delete(each);
    const open = this.#open(patient, needs);
    const suits = (/** @type {Entry} */ entry) => needs.every((need) => entry.suits.includes(need));
    return open.find((each) => each.patient) ?? open.find(suits) ?? open[0];
  }

  /**
   * The patient's place at a hospital to which their vehicle goes anyway.
   * @param {Patient} patient
   * @param {string[]} needs
   * @param {string | undefined} hospital
   */
  at(patient, needs, hospital) {
    const open = this.#open(patient, needs).filter((each) => each.hospital === hospital);
    return open.find((each) => each.patient) ?? open[0];
  }

  /**
   * @param {Patient} patient
   * @param {string[]} needs
   * @param {string | undefined} hospital
   */
  cross(patient, needs, hospital) {
    const entry = this.at(patient, needs, hospital) ?? this.#of(patient).find(this.#isFreeAt(hospital));
    if (entry) this.#crossed.add(entry);
  }

  /** @type {(hospital: string | undefined) => (entry: Entry) => boolean} */
  #isFreeAt = (hospital) => (entry) => entry.hospital === hospital && !entry.patient && !this.#crossed.has(entry);

  /** @param {Patient} patient */
  #of({ triage }) {
    return this.#lists[triage] ?? [];
  }

  /**
   * @param {Patient} patient
   * @param {string[]} needs
   */
  #open(patient, needs) {
    const isFor = (/** @type {Entry} */ entry) =>
      entry.patient ? entry.patient === patient.id : !entry.only || needs.includes(entry.only);
    return this.#of(patient).filter((each) => !this.#crossed.has(each) && isFor(each));
  }
}

/**
 * The marks follow from the outbox, so they outlast a reload, and an undone load takes its marks with it.
 * @param {App} app
 * @param {string} site
 */
export function tallyOf(app, site) {
  const { lists } = app.fallback;
  const tally = new Tally(lists && Object.hasOwn(lists.sites, site) ? lists.sites[site] : {});
  const [people, loaded] = [peopleOf(app), new Map()];
  for (const { report, delivered = Infinity } of app.outbox.standing(app.session.incident)) {
    if (report.stage === "loaded" && lists && delivered >= lists.asked) loaded.set(report.patient, report.hospital);
  }
  for (const [id, hospital] of loaded) {
    const [patient, needs] = [{ id, triage: people.get(id)?.triage ?? chartOf(app, id).triage }, needsOf(app, id)];
    // It starts a list again that has run out, as it did then.
    const next = tally.next(patient, needs);
    tally.cross(patient, needs, hospital ?? people.get(id)?.hospital ?? next?.hospital);
  }
  return tally;
}
