// What the console reads out of the picture: names, counts, and who is doing what.

import { LIVING, STAGES, TRIAGE, triageOf, urgency } from "../shared/triage.js";
import { all, picture, revision, state } from "./state.js";

const SITE_METRES = 500;

export const WHERE = { scene: "On scene", way: "On the way", arrived: "Arrived", left: "Left" };
const WHERE_OF_STAGE = { loaded: "way", arrived: "arrived", handed_over: "arrived", left: "left", merged: "merged" };

export const whereOf = (patient) => WHERE_OF_STAGE[patient.stage] ?? "scene";
export const isUnderway = (patient) => ["scene", "way"].includes(whereOf(patient));
const isCarriedAlive = ({ stage, triage }) => stage === "loaded" && triage !== "black";
export const isPlanned = (patient) =>
  isUnderway(patient) && (LIVING.includes(patient.triage) || isCarriedAlive(patient) || Boolean(patient.pin));
export const mayBeSent = (patient) => isUnderway(patient) && patient.triage !== "black";
export const carrierOf = (patient) => (patient.stranded ? patient.stranded.relief : !patient.brought_in && patient.vehicle);
export const arrivalOf = (patient) => patient.stages.arrived ?? patient.stages.handed_over;

export const titleOf = (record) => record.name || record.id;
export const pointOf = (record) => record.point ?? (record.lat === undefined ? null : [record.lat, record.lon]);
export const positionOf = (point) => point?.map((each) => each.toFixed(5)).join(", ");
export const places = () => ["sites", "hospitals", "depots"].flatMap(all);
/** With those that Larrey has found from the patients' positions. */
export const sites = () => ["sites", "found_sites"].flatMap(all);
export const kindOf = (place) => ["site", "hospital", "depot", "found_site"].find((kind) => place in picture()[`${kind}s`]);

export function placeName(id) {
  return id ? titleOf(picture()[`${kindOf(id)}s`]?.[id] ?? { id }) : "";
}

export const plural = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
export const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
export const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);

export function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) groups.get(key(item))?.push(item) ?? groups.set(key(item), [item]);
  return groups;
}

export const terms = (group) => state.vocabulary[group];
export const term = (group, name) => (Object.hasOwn(terms(group), name) ? terms(group)[name] : name).replace("_", " ");
export const injuriesOf = (patient) => (patient.injuries ?? []).map((each) => term("injuries", each)).join(", ");

/** Works a value out of the patients, once for each change in them or the sites. */
function derived(work) {
  let known = {};
  return () => {
    const wanted = revision("patients", "sites", "found_sites");
    if (known.revision !== wanted) known = { revision: wanted, value: work() };
    return known.value;
  };
}

/** One for each person, the most urgent first. */
export const people = derived(() =>
  all("patients")
    .filter((each) => each.stage !== "merged")
    .sort((one, other) => urgency(one) - urgency(other)),
);

/** One who was tagged with only a position is counted at the nearest site, if that is near. */
function siteNear(point) {
  const gaps = point ? sites().map((site) => [L.latLng(point).distanceTo(pointOf(site)), site.id]) : [];
  return gaps.reduce((best, each) => (each[0] < best[0] ? each : best), [SITE_METRES])[1];
}

export const siteOf = (patient) => patient.site ?? siteNear(patient.at);

const byWhere = derived(() => groupBy(people(), whereOf));
const byVehicle = derived(() => groupBy(people().filter(isUnderway), (each) => !each.brought_in && each.vehicle));
const bySite = derived(() => groupBy(peopleWho("scene"), siteOf));

export const peopleWho = (where) => byWhere().get(where) ?? [];
export const passengersOf = (vehicle) => byVehicle().get(vehicle) ?? [];
export const waitingAt = (site) => bySite().get(site) ?? [];

export const inOrderOfUrgency = (counts) =>
  Object.fromEntries(Object.keys(TRIAGE).filter((triage) => counts[triage]).map((triage) => [triage, counts[triage]]));

/** By category, without those that nobody has. */
export function tally(patients) {
  const counts = {};
  for (const patient of patients) counts[triageOf(patient)] = (counts[triageOf(patient)] ?? 0) + 1;
  return inOrderOfUrgency(counts);
}

export const isTrapped = ({ trapped, freed }) => Boolean(trapped && !freed);

export const isContaminated = (patient) => patient.decontamination === "needed" && isUnderway(patient);

function isHeld(patient) {
  const { holds } = picture().incident;
  const hold = holds.find(({ site }) => site === siteOf(patient)) ?? holds.find(({ site }) => !site);
  return !patient.vehicle && hold?.colours.includes(patient.triage);
}

export function stageOf(patient) {
  if (whereOf(patient) !== "scene") return STAGES[patient.stage];
  if (isTrapped(patient)) return "Trapped";
  if (isContaminated(patient)) return "Contaminated";
  if (patient.stays) return "Awaits transfer";
  if (picture().incident.closed) return "On scene";
  return isHeld(patient) ? "Held" : STAGES[patient.stage];
}

export function dutyOf(vehicle) {
  const [patient] = passengersOf(vehicle.id);
  if (!vehicle.in_service) return "Out of service";
  if (patient) return patient.stage === "loaded" ? "Carrying" : "Fetching";
  if (peopleWho("way").some((each) => each.stranded?.relief === vehicle.id)) return "Fetching";
  if (vehicle.reserved || vehicle.grounded) return vehicle.reserved ? "In reserve" : "Grounded";
  if (vehicle.stand_by) return "Standing by";
  return vehicle.elsewhere ? "At another incident" : "Free";
}

export const isAwaited = (patient, party) => patient.calls?.[`${party}/${patient[party]}`]?.acknowledged === false;

const unanswered = derived(() => {
  const calls = all("patients").flatMap((patient) => Object.entries(patient.calls ?? {}).map((each) => [patient, ...each]));
  const isOpen = ([patient, party, call]) => !call.acknowledged && (isUnderway(patient) || party.startsWith("vehicle/"));
  return groupBy(calls.filter(isOpen), ([, party]) => party);
});

export const unansweredBy = (party) =>
  (unanswered().get(party) ?? []).map(([{ id }, , { order }]) => ({ patient: id, order }));

export function resources() {
  const stocked = all("depots").flatMap((depot) => Object.keys(depot.stock));
  return [...new Set([...stocked, ...all("vehicles").map((each) => each.type)])];
}

export const stockOf = (depot) => Object.entries(depot.stock).map(([resource, units]) => `${units} ${resource}`);

/** What has been sent for a request, each part with the moment at which it is due. */
export function deliveriesFor({ site, resource, priority }) {
  const isForIt = (fill) => fill.resource === resource && fill.priority === priority;
  const parts = ({ fills, eta }) => fills.filter(isForIt).map(({ quantity }) => ({ quantity, eta: Date.parse(eta) }));
  return picture().supply.shipments.filter((each) => each.site === site).flatMap(parts);
}
