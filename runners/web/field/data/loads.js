// A site's next loads: the plan's while there is a link, and otherwise the most urgent first, by the fallback list.

import { urgency } from "../../shared/triage.js";
import { needsOf, tallyOf } from "./fallback.js";
import { aboardOf, hospitalOf, mostUrgentFirst, obstacleOf, peopleOf } from "./scene.js";
import { unseen } from "./unseen.js";

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {import("./scene.js").Person} Person
 * @typedef {import("./fallback.js").Tally} Tally
 * @typedef {object} Vehicle
 * @property {string} id
 * @property {string} [type]
 * @property {number} stretchers
 * @property {number} seats
 * @property {boolean} [flies]
 * @property {string | null} [site]
 * @property {boolean} [is_there]
 * @property {string | null} [due]
 * @typedef {{ vehicle: Vehicle, patients: Person[], hospital?: string, lacksBed?: boolean }} Load
 */

/** A vehicle that is due later than this, or is overdue by more, is not waited for while another stands there. */
const FAR_MS = 10 * 60_000;

/** @param {App} app */
export const isCutOff = ({ session }) => session.link.state !== "live";

/**
 * One that is not in the plan is taken to hold whatever is put in.
 * @param {App} app
 * @param {string} id
 * @returns {Vehicle}
 */
export const vehicleOf = ({ session }, id) => ({
  id,
  ...(session.picture.fleet[id] ?? { stretchers: Infinity, seats: Infinity }),
});

/**
 * Why the vehicle should not take all of them at once, if it should not.
 * @param {Vehicle} vehicle
 * @param {Person[]} riders
 */
export function misfitOf({ id, stretchers, seats }, riders) {
  const lying = riders.filter((each) => ["red", "yellow"].includes(each.triage)).length;
  if (riders.length > seats) return `${id} has room for ${seats}.`;
  if (lying > stretchers) return `${id} has ${stretchers || "no"} stretcher${stretchers > 1 ? "s" : ""}.`;
  return riders.length > 1 && riders.some((each) => each.triage === "red") ? "A red patient should ride alone." : "";
}

/**
 * Those who have no site were tagged by this device since, or are not in the plan.
 * @param {App} app
 * @param {string} site
 */
export const peopleAt = (app, site) =>
  [...peopleOf(app).values()].filter((each) => (each.site ?? site) === site).sort(mostUrgentFirst);

/**
 * Those that stand there, and then those that are coming, the soonest first.
 * @param {App} app
 * @param {string} site
 */
function vehiclesFor(app, site) {
  const reports = unseen(app);
  const back = reports.filter((each) => each.stage === "arrived").map((each) => each.vehicle);
  const gone = reports.filter((each) => each.stage === "loaded").map((each) => each.vehicle);
  const people = [...peopleOf(app).values()];
  /** @type {(id: string) => Vehicle} */
  const current = (id) => {
    if (back.includes(id) && !aboardOf(people, id).length) return { ...vehicleOf(app, id), site, is_there: true };
    return { ...vehicleOf(app, id), ...(gone.includes(id) && { site: null }) };
  };
  const time = (/** @type {Vehicle} */ each) => (each.is_there ? 0 : Date.parse(each.due ?? "") || Number.MAX_VALUE);
  const vehicles = Object.keys(app.session.picture.fleet).map(current);
  return vehicles.filter((each) => each.site === site).sort((one, other) => time(one) - time(other));
}

/**
 * The most urgent whom the vehicle can carry, and whoever fits in and has a place at the same hospital.
 * @param {App} app
 * @param {Vehicle} vehicle
 * @param {Person[]} ready The most urgent first.
 * @param {Tally} tally
 * @returns {Load}
 */
function filled(app, vehicle, ready, tally) {
  const first = ready.find((each) => !misfitOf(vehicle, [each]));
  if (!first) return { vehicle, patients: [] };
  const entry = tally.next(first, needsOf(app, first.id));
  const [hospital, patients] = [entry?.hospital ?? first.hospital, [first]];
  if (!hospital && first.triage === "green") return { vehicle, patients: [] };
  tally.cross(first, needsOf(app, first.id), hospital);
  const isKin = (/** @type {Person} */ each) => Number(Boolean(first.group) && each.group === first.group);
  for (const each of ready.filter((other) => other !== first).sort((one, other) => isKin(other) - isKin(one))) {
    if (misfitOf(vehicle, [...patients, each])) continue;
    const needs = needsOf(app, each.id);
    const mayGo = (each.triage === "green" && !each.is_pinned) || tally.next(each, needs)?.hospital === hospital;
    if (!mayGo || !tally.at(each, needs, hospital)) continue;
    tally.cross(each, needs, hospital);
    patients.push(each);
  }
  return { vehicle, patients, hospital, lacksBed: entry?.no_bed };
}

/**
 * A vehicle keeps its order, which its crew has too, unless a more urgent patient whom it can carry has no vehicle.
 * @param {App} app
 * @param {string} site
 * @param {Load[]} planned
 */
function improvised(app, site, planned) {
  const [tally, people] = [tallyOf(app, site), [...peopleOf(app).values()]];
  const loads = new Map(planned.map((load) => [load.vehicle.id, load]));
  const isReady = (/** @type {Person} */ each) =>
    !each.is_loaded && !(each.is_pinned && each.vehicle) && !obstacleOf(each, app.session.picture.incident);
  const ready = peopleAt(app, site).filter(isReady);
  // A bus takes the green patients before an ambulance is spent on them.
  const turn = (/** @type {Load} */ { vehicle, patients }) =>
    vehicle.is_there ? Number(vehicle.stretchers > 0) + 2 * Number(patients.length > 0) : 4;
  const isFar = (/** @type {Vehicle} */ each) => Math.abs(Date.parse(each.due ?? "") - app.session.now()) > FAR_MS;
  for (const { vehicle } of [...planned].sort((one, other) => turn(one) - turn(other))) {
    const patients = loads.get(vehicle.id)?.patients ?? [];
    if (vehicle.flies || aboardOf(people, vehicle.id).length || patients.some((each) => each.is_pinned)) continue;
    const others = [...loads.values()].filter((load) => load.vehicle !== vehicle);
    const firm = others.filter((load) => !vehicle.is_there || load.vehicle.is_there || !isFar(load.vehicle));
    const taken = new Set(firm.flatMap((load) => load.patients).map((each) => each.id));
    const free = ready.filter((each) => !taken.has(each.id));
    const first = free.find((each) => !misfitOf(vehicle, [each]));
    const isSound = !misfitOf(vehicle, patients) && patients.every(isReady);
    if (patients.length && isSound && !(first && urgency(first) < urgency(patients[0]))) continue;
    const load = filled(app, vehicle, free, tally);
    const stays = (/** @type {Person} */ each) => !load.patients.some(({ id }) => id === each.id);
    for (const other of others) other.patients = other.patients.filter(stays);
    loads.set(vehicle.id, load);
  }
  return [...loads.values()];
}

/**
 * One for each vehicle that stands at the site or is coming, with no patients if there are none for it.
 * @param {App} app
 * @param {string} site
 * @returns {Load[]}
 */
export function nextLoads(app, site) {
  const waiting = peopleAt(app, site).filter((each) => !each.is_loaded);
  const planned = vehiclesFor(app, site).map((vehicle) => {
    const patients = waiting.filter((each) => each.vehicle === vehicle.id);
    return { vehicle, patients, hospital: hospitalOf(patients) };
  });
  return isCutOff(app) ? improvised(app, site, planned) : planned;
}

/**
 * Whom to put into a vehicle that has turned up, expected or not.
 * @param {App} app
 * @param {string} site
 * @param {string} id
 */
export function proposedFor(app, site, id) {
  const planned = nextLoads(app, site).find((load) => load.vehicle.id === id);
  if (planned || !isCutOff(app)) return planned?.patients ?? [];
  const { incident } = app.session.picture;
  const ready = peopleAt(app, site).filter((each) => !each.is_loaded && !each.is_pinned && !obstacleOf(each, incident));
  return filled(app, vehicleOf(app, id), ready, tallyOf(app, site)).patients;
}
