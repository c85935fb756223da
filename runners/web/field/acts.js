// What crews and the transport point report of a vehicle's load, and what anyone reports of a patient in one tap.

import { call, pathOf } from "../shared/api.js";
import { isCutOff } from "./data/loads.js";
import { aboardOf, hospitalOf, peopleOf } from "./data/scene.js";
import { allSites, siteAmong } from "./data/sites.js";
import { confirmed } from "./parts/dialog.js";
import { pickHospital } from "./parts/picker.js";
import { tell } from "./reporting.js";

/** @typedef {import("./reporting.js").App} App */

const PATIENCE_MS = 3000;

/** @param {string[]} tags */
const whoWords = (tags) => (tags.length === 1 ? tags[0] : `${tags.length}`);

/**
 * @param {string[]} tags
 * @param {Record<string, string | undefined>} fields
 */
const progress = (tags, fields) => tags.map((patient) => ({ kind: "progress", patient, ...fields }));

/**
 * @param {App} app
 * @param {string} title
 */
export function chooseHospital(app, title) {
  const { hospitals, underway } = app.session.picture;
  const inUse = new Set(Object.values(underway).map((each) => each.hospital));
  return pickHospital(title, Object.values(hospitals), app.locator.fix ?? siteAmong(app, allSites(app)), inUse);
}

/**
 * How the picture differs from the report that these ride in the vehicle, to the hospital if one was named.
 * @param {App} app
 * @param {string} vehicle
 * @param {string[]} tags
 * @param {string | undefined} hospital
 */
function loadContrary(app, vehicle, tags, hospital) {
  const people = peopleOf(app);
  const aboard = aboardOf(people.values(), vehicle);
  const elsewhere = tags.find((tag) => people.has(tag) && !aboard.some((each) => each.id === tag));
  if (elsewhere) return `A later report says that ${elsewhere} is not in ${vehicle}.`;
  const heading = hospitalOf(aboard);
  return (
    hospital && heading && heading !== hospital && `${vehicle} is sent to ${app.session.placeName(heading)} instead.`
  );
}

/**
 * Without a hospital, Larrey chooses one for all who are aboard.
 * @param {App} app
 * @param {string} vehicle
 * @param {string[]} tags
 * @param {string} [hospital]
 * @param {import("./reporting.js").Report[]} first What else is to be reported, and undone, with it.
 */
export function load(app, vehicle, tags, hospital, first = []) {
  const words = `${whoWords(tags)} loaded${vehicle === app.session.unit ? "" : ` into ${vehicle}`}`;
  const reports = [...first, ...progress(tags, { stage: "loaded", vehicle, hospital })];
  const outcome = () => {
    const heading = hospitalOf(aboardOf(peopleOf(app).values(), vehicle));
    return heading ? `To ${app.session.placeName(heading)}` : "";
  };
  return tell(app, words, reports, { outcome, contrary: () => loadContrary(app, vehicle, tags, hospital) });
}

/**
 * Asks where the vehicle is really going, with everybody in it.
 * @param {App} app
 * @param {string} vehicle
 */
export async function headElsewhere(app, vehicle) {
  const hospital = await chooseHospital(app, `Where is ${vehicle} heading?`);
  const tags = aboardOf(peopleOf(app).values(), vehicle).map((each) => each.id);
  if (!hospital || !tags.length) return;
  const contrary = () => loadContrary(app, vehicle, tags, hospital);
  const reports = progress(tags, { stage: "loaded", vehicle, hospital });
  await tell(app, `Heading for ${app.session.placeName(hospital)}`, reports, { contrary });
}

/**
 * A crew's own arrival. It asks for the hospital if there is none.
 * @param {App} app
 * @param {string[]} tags
 * @param {string | undefined} expected
 */
export async function arrive(app, tags, expected) {
  const hospital = expected ?? (await chooseHospital(app, "Where have you arrived?"));
  if (!hospital) return;
  const reports = progress(tags, { stage: "arrived", vehicle: app.session.unit, hospital });
  await tell(app, `${whoWords(tags)} arrived at ${app.session.placeName(hospital)}`, reports);
}

/**
 * A vehicle stands empty at the site again. No hospital is named, since the server may know better where it went.
 * @param {App} app
 * @param {string} vehicle
 */
export async function comeBack(app, vehicle) {
  const aboard = aboardOf(peopleOf(app).values(), vehicle);
  const tags = aboard.map((each) => each.id);
  const consequence = `This reports that ${tags.length > 1 ? `all ${tags.length} have` : `${tags[0]} has`} reached hospital.`;
  if (!(await confirmed(`Is ${vehicle} back, and empty?`, consequence, "It is back"))) return;
  const hospital = hospitalOf(aboard) ? undefined : await chooseHospital(app, `Where did ${vehicle} go?`);
  if (!hospital && !hospitalOf(aboard)) return;
  await tell(app, `${vehicle} is back`, progress(tags, { stage: "arrived", vehicle, hospital }));
}

/**
 * As a task, so that the tag still tells the hospital that the patient was trapped.
 * @param {App} app
 * @param {string} patient
 */
export const free = (app, patient) => tell(app, `${patient} is freed`, [{ kind: "task_done", patient, task: "free" }]);

/**
 * It claims only gross decontamination, which is enough to leave.
 * @param {App} app
 * @param {string} patient
 */
export function decontaminate(app, patient) {
  const contrary = () =>
    peopleOf(app).get(patient)?.is_contaminated && `A later report says that ${patient} is contaminated.`;
  const report = { kind: "tag", patient, phase: 2, decontamination: "gross" };
  return tell(app, `${patient} is decontaminated`, [report], { contrary });
}

/**
 * A family goes by a member's tag, unless the server can be asked for a word that it has already.
 * @param {App} app
 * @param {string} patient
 * @param {string} relative
 */
export async function joinFamily(app, patient, relative) {
  const people = peopleOf(app);
  const known = people.get(relative)?.group;
  const path = pathOf(app.session.incident, "patients", relative);
  const ask = () => call("GET", path, { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => null);
  const word = known && !isCutOff(app) && (await ask())?.group;
  const members = [...people.values()].filter((each) => known && each.group === known).map((each) => each.id);
  const tags = new Set(word ? [patient] : [relative, ...members, patient]);
  const reports = [...tags].map((tag) => ({ kind: "tag", patient: tag, phase: 2, group: word || known || relative }));
  await tell(app, `${patient} and ${relative} are one family`, reports);
}
