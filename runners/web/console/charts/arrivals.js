// When patients reached hospital, and when the others are expected.

import { h } from "../../shared/dom.js";
import { badge, LIVING, TRIAGE, triageClass, triageOf } from "../../shared/triage.js";
import { arrivalOf, groupBy, people, placeName, plural } from "../reading.js";
import { picture, time } from "../state.js";
import { timeAxis } from "./axis.js";
import { laneChart } from "./lanes.js";
import { stepChart } from "./steps.js";

// Marks that would lie on each other are drawn as one.
const MARKS_IN_A_LANE = 150;

/** In order of time. Those who are not there yet are expected at the end of their trip. */
export function arrivals(trips = []) {
  const due = new Map(trips.flatMap((trip) => trip.patients.map((tag) => [tag, trip.end])));
  return people()
    .filter((patient) => patient.hospital && (arrivalOf(patient) || due.has(patient.id)))
    .map((patient) => {
      const isThere = Boolean(arrivalOf(patient));
      const at = isThere ? Date.parse(arrivalOf(patient)) : due.get(patient.id);
      return { patient, at, isThere };
    })
    .sort((one, other) => one.at - other.at);
}

export function arrivalCurves(events) {
  const [start, groups] = [Date.parse(picture().incident.start), groupBy(events, (each) => each.patient.triage)];
  const series = LIVING.map((colour) => {
    const steps = [[start, 0], ...(groups.get(colour) ?? []).map(({ at }, number) => [at, number + 1])];
    return { label: badge(colour), look: colour, steps };
  });
  const told = ({ look, steps }) => `${steps.length - 1} ${look} by ${time(steps.at(-1)[0])}`;
  return stepChart(`Patients in hospital over time: ${series.map(told).join(", ")}`, series);
}

export function arrivalLanes(events) {
  const axis = timeAxis([Date.parse(picture().incident.start), ...events.map((each) => each.at)]);
  const spot = ({ patient, at, isThere }) => [patient.triage, isThere, Math.round(MARKS_IN_A_LANE * axis.share(at))];
  function markOf([{ patient, at, isThere }, ...others]) {
    const triage = triageOf(patient);
    const who = `${patient.id}${others.length ? ` and ${others.length} more` : ""}`;
    const title = `${who}, ${triage}, ${isThere ? "arrived" : "expected"} at ${time(at)}`;
    const look = `${triageClass(triage)} ${isThere ? "" : "expected"}`;
    return { start: at, look, title, words: TRIAGE[triage].shape };
  }
  const lanes = [...groupBy(events, (each) => each.patient.hospital)].map(([key, own]) => ({
    key,
    name: [placeName(key), h("small.below", plural(own.length, "patient"))],
    items: [...groupBy(own, (each) => spot(each).join()).values()].map(markOf),
  }));
  return laneChart(axis, lanes.sort((one, other) => placeName(one.key).localeCompare(placeName(other.key))));
}
