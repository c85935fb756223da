// Where the incident is, and which of the hospitals matter to it. A register may list hundreds that never will.

import { people, pointOf, sites, sum } from "./reading.js";
import { all, revision } from "./state.js";

/**
 * @typedef {[number, number]} Point
 * @typedef {{ id: string, name?: string, arrived: number, coming: Record<string, number> }} Hospital
 */

const KM_PER_DEGREE = 111.195;
// With no site there is a point for each patient, and a sample of those ranks as well.
const MOST_POINTS = 100;

/** @type {(one: Point, other: Point) => number} */
export function kmBetween([lat, lon], [otherLat, otherLon]) {
  const east = (((otherLon - lon + 540) % 360) - 180) * Math.cos((Math.PI * (lat + otherLat)) / 360);
  return KM_PER_DEGREE * Math.hypot(otherLat - lat, east);
}

/**
 * The sites, or else where the patients were found.
 * @returns {Point[]}
 */
export function scenePoints() {
  return sites().length ? sites().map(pointOf) : people().flatMap((/** @type {any} */ { at }) => (at ? [at] : []));
}

/** @param {Hospital} hospital */
export const loadOf = (hospital) => hospital.arrived + sum(Object.values(hospital.coming));

let known = { revision: "", km: new Map(), ranked: /** @type {any[]} */ ([]) };

function ranking() {
  const wanted = revision("hospitals", "sites", "found_sites", "patients");
  if (known.revision === wanted) return known;
  const [scene, hospitals] = [scenePoints().slice(0, MOST_POINTS), /** @type {Hospital[]} */ (all("hospitals"))];
  /** @param {Hospital} hospital */
  const distance = (hospital) => Math.min(...scene.map((point) => kmBetween(point, pointOf(hospital))));
  const km = new Map(scene.length ? hospitals.map((each) => [each.id, distance(each)]) : []);
  /** @type {(one: Hospital, other: Hospital) => number} */
  const compare = (one, other) =>
    Math.sign(loadOf(other)) - Math.sign(loadOf(one)) ||
    (km.get(one.id) ?? 0) - (km.get(other.id) ?? 0) ||
    (one.name ?? one.id).localeCompare(other.name ?? other.id);
  return (known = { revision: wanted, km, ranked: hospitals.sort(compare) });
}

/** Those that have or expect patients come first, and then the nearest. Not by load, or rows would never rest. */
export const rankedHospitals = () => ranking().ranked;

/**
 * In a straight line from the nearest site, if there is one.
 * @type {(hospital: Hospital) => number | undefined}
 */
export const kmTo = ({ id }) => ranking().km.get(id);

/** @param {Hospital} hospital */
export function distanceOf(hospital) {
  const km = kmTo(hospital);
  return km === undefined ? "" : `${km.toFixed(km < 10 ? 1 : 0)} km`;
}

/**
 * Whether each of the words is in its name or id, whatever the case and the accents.
 * @param {Hospital} hospital
 * @param {string} words
 */
export function isCalled({ id, name = "" }, words) {
  const plain = (/** @type {string} */ text) => text.normalize("NFD").replace(/[\p{M}.'’]/gu, "").toLowerCase();
  return plain(words).split(/\s+/).every((word) => plain(`${name} ${id}`).includes(word));
}
