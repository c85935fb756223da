// Who is on scene or in a vehicle: the server's picture, with what this device has reported since.

import { LIVING, urgency } from "../../shared/triage.js";
import { stockColour } from "./chart.js";
import { unseen } from "./unseen.js";

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {object} Person
 * @property {string} id
 * @property {string} triage
 * @property {string} [site]
 * @property {string} [vehicle] The one that is ordered, or has the patient.
 * @property {string} [hospital]
 * @property {string} [group]
 * @property {boolean} [is_loaded]
 * @property {boolean} [is_trapped]
 * @property {boolean} [is_contaminated]
 * @property {boolean} [is_pinned]
 */

/**
 * @param {Person} one
 * @param {Person} other
 */
export const mostUrgentFirst = (one, other) => urgency(one) - urgency(other);

/**
 * @param {Iterable<Person>} people
 * @param {string} vehicle
 */
export const aboardOf = (people, vehicle) =>
  [...people].filter((each) => each.is_loaded && each.vehicle === vehicle).sort(mostUrgentFirst);

/**
 * Where those who ride together go.
 * @param {Person[]} riders The most urgent first.
 */
export const hospitalOf = (riders) => riders.find((each) => each.hospital)?.hospital;

/**
 * @param {Person} person
 * @param {import("../reporting.js").Report} report
 */
function retag(person, { triage, site, trapped, decontamination, group }) {
  person.triage = triage ?? person.triage;
  person.site = site ?? person.site;
  person.group = group ?? person.group;
  person.is_trapped = trapped ?? person.is_trapped;
  if (decontamination) person.is_contaminated = decontamination === "needed";
}

/**
 * @param {Map<string, Person>} people
 * @param {Person} person
 * @param {import("../reporting.js").Report} report
 */
function advance(people, person, { stage, vehicle, hospital }) {
  if (stage === "found") Object.assign(person, { is_loaded: false, vehicle: undefined });
  else if (stage === "loaded") {
    const others = aboardOf(people.values(), vehicle);
    const heading = hospital ?? hospitalOf(others) ?? person.hospital;
    for (const each of [person, ...others]) Object.assign(each, { is_loaded: true, vehicle, hospital: heading });
  } else if (stage !== "treated") people.delete(person.id);
}

/** @type {{ basis: unknown[], people: ReadonlyMap<string, Person> } | undefined} */
let last;

/**
 * By tag, in the order in which they were found. It is worked out once for each picture and state of the outbox.
 * @param {App} app
 */
export function peopleOf(app) {
  const basis = [app.session.picture, app.session.heard, app.session.incident, app.outbox.entries];
  if (!last?.basis.every((each, n) => each === basis[n])) last = { basis, people: replayed(app) };
  return last.people;
}

/** @param {App} app */
function replayed(app) {
  const { picture } = app.session;
  /** @type {(id: string) => Person} */
  const pictured = (id) => {
    const triage = picture.triaged[id]?.triage ?? stockColour(picture, id) ?? "untriaged";
    return { id, triage, ...picture.underway[id] };
  };
  const people = new Map(Object.keys(picture.underway).map((id) => [id, pictured(id)]));
  const gone = new Set(Object.keys(picture.triaged).filter((id) => !people.has(id)));
  for (const report of unseen(app)) {
    const { kind, patient: id, stage } = report;
    const isBack = stage === "found" || (stage === "loaded" && picture.triaged[id]?.stage === "left");
    if (!["tag", "progress", "task_done"].includes(kind) || (gone.has(id) && !isBack)) continue;
    const person = people.get(id) ?? pictured(id);
    people.set(id, person);
    if (kind === "tag") retag(person, report);
    else if (kind === "progress") advance(people, person, report);
    else if (report.task === "free") person.is_trapped = false;
    if (people.has(id)) gone.delete(id);
    else gone.add(id);
  }
  return people;
}

/**
 * Why the patient is not ready to leave, if they are not.
 * @param {Person} person
 * @param {{ held?: boolean, holds?: { site: string | null, colours: string[] }[] }} incident
 */
export function obstacleOf(person, { held, holds = [] }) {
  if (person.is_trapped) return "trapped";
  if (person.is_contaminated) return "contaminated";
  if (!LIVING.includes(person.triage)) return person.triage;
  const isCovered = holds.some(
    ({ site, colours }) => colours.includes(person.triage) && (!site || site === person.site),
  );
  return held || isCovered ? "held" : undefined;
}
