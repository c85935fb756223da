// Every trip until the scene is clear, and the tasks on scene. All views read them here, so they cannot disagree.

import { fetched } from "./fetched.js";
import { given } from "./orders/order.js";
import { carrierOf, groupBy, isUnderway, people } from "./reading.js";
import { now, picture, read, state } from "./state.js";

const loaded = fetched(() => read("schedule"), 3);

/** Only the orders of it are logged, so a replay has no more than those. */
export const schedule = () => (state.replay || picture().incident.closed ? { value: [] } : loaded(given));

/**
 * What is ordered comes from the orders themselves. The schedule, which is fetched apart and may be older, adds only
 * the later trips of those who have no vehicle, where it has the hospital that they are promised. Times are in ms.
 */
export function trips() {
  const planned = schedule().value?.filter((each) => each.kind === "trip") ?? [];
  const byTag = new Map(planned.flatMap((trip) => trip.patients.map((tag) => [tag, trip])));
  const underway = people().filter((each) => isUnderway(each) && each.hospital);
  const due = (moment) => Math.max(now() + 1000, Date.parse(moment));
  function ordered([by, riders]) {
    const [{ id, hospital, eta, stage, stages }] = riders;
    const [end, known] = [due(eta), byTag.get(id)];
    const ride = known?.by === by && known.hospital === hospital && Date.parse(known.end) - Date.parse(known.start);
    const start = ride ? end - ride : stage === "loaded" ? Date.parse(stages.loaded) : now();
    return { kind: "trip", by, patients: riders.map((each) => each.id), hospital, start, end, isOrdered: true };
  }
  function later([trip, riders]) {
    const [end, ride] = [due(trip.end), Date.parse(trip.end) - Date.parse(trip.start)];
    return { ...trip, patients: riders.map((each) => each.id), start: end - ride, end };
  }
  const isWaiting = (each) => !each.vehicle && !picture().incident.held && byTag.get(each.id)?.hospital === each.hospital;
  return [
    ...[...groupBy(underway.filter((each) => carrierOf(each) && each.eta), carrierOf)].map(ordered),
    ...[...groupBy(underway.filter(isWaiting), (each) => byTag.get(each.id))].map(later),
  ];
}
