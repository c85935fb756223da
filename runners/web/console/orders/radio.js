// What a commander enters for a crew or a hospital that reports by radio.

import { command, toggle } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { text } from "../controls/fields.js";
import { hospitalChoice } from "../controls/places.js";
import { isTrapped, passengersOf, peopleWho, placeName, plural, unansweredBy } from "../reading.js";
import { picture } from "../state.js";
import { issue, order } from "./order.js";
import { ofStage } from "./outcomes.js";

/** @typedef {{ id: string, in_service: boolean }} Vehicle */

/** @type {(patients: { id: string }[]) => string[]} */
const tagsOf = (patients) => patients.map((each) => each.id);
/** @type {(vehicle: string, isLoaded: boolean) => any[]} */
const ridersOf = (vehicle, isLoaded) =>
  passengersOf(vehicle).filter((/** @type {any} */ each) => (each.stage === "loaded") === isLoaded);

/** @type {(tags: string[], stage: string, more: object) => [import("./outcomes.js").Reading, object[]]} */
const reaching = (tags, stage, more) => [
  ofStage(tags, stage),
  tags.map((patient) => ({ kind: "progress", patient, stage, ...more })),
];

/**
 * Of the orders that are on the screen, so a newer one still waits for its answer.
 * @param {"vehicle" | "hospital"} party
 * @param {string} id
 */
export function acknowledgeCommand(party, id) {
  const calls = unansweredBy(`${party}/${id}`);
  const reports = calls.map((/** @type {object} */ call) => ({ kind: "acknowledgement", party, id, ...call }));
  const words = `${placeName(id)} has acknowledged for ${plural(calls.length, "patient")}.`;
  return calls.length > 0 && toggle(`${party}/${id}`, "Acknowledge", () => order(words, reports), `for ${placeName(id)}`);
}

/** @param {string} vehicle */
function loadedCommand(vehicle) {
  const relieved = peopleWho("way").filter((/** @type {any} */ each) => each.stranded?.relief === vehicle);
  const tags = tagsOf([...ridersOf(vehicle, false).filter((each) => !isTrapped(each)), ...relieved]);
  const act = () => order(...reaching(tags, "loaded", { vehicle }));
  return tags.length > 0 && toggle(`vehicle/${vehicle}`, "Loaded", act, `into ${vehicle}`);
}

/** @param {string} vehicle */
function arrivedCommand(vehicle) {
  const aboard = ridersOf(vehicle, true).filter((each) => each.hospital && !each.stranded);
  const act = () => order(...reaching(tagsOf(aboard), "arrived", { hospital: aboard[0].hospital }));
  return aboard.length > 0 && toggle(`vehicle/${vehicle}`, "Arrived", act, `with ${vehicle}`);
}

/** @param {string} vehicle */
function loadOthers(vehicle) {
  /** @param {{ tags: string, hospital?: string }} values */
  function submit({ tags, hospital }) {
    const { patients } = picture();
    const named = [...new Set(tags.split(",").flatMap((each) => (each.trim() in patients ? each.trim() : each.split(" "))))];
    const unknown = named.filter((tag) => tag && !(tag in patients));
    if (unknown.length) throw new Error(`Nobody has the tag ${unknown.join(", ")}. Add the patient first.`);
    return issue(...reaching(named.filter(Boolean), "loaded", { vehicle, hospital }));
  }
  const fields = {
    tags: text("Tags", "", { required: true, wide: true, maxlength: 2000, hint: "With commas or spaces between them." }),
    hospital: hospitalChoice("Heading for", null, { none: "As the agents decide", wide: true }),
  };
  ask({ title: `Whom has ${vehicle} loaded?`, fields, submit, confirm: "Report" });
}

/** @param {string} vehicle */
function headElsewhere(vehicle) {
  const aboard = ridersOf(vehicle, true);
  ask({
    title: `Where is ${vehicle} heading?`,
    intro: "That hospital is warned, and the plan follows the crew.",
    fields: { hospital: hospitalChoice("Heading for", aboard[0].hospital, { wide: true }) },
    submit: (/** @type {object} */ values) => issue(...reaching(tagsOf(aboard), "loaded", { vehicle, ...values })),
    confirm: "Report",
  });
}

/** @param {{ id: string, hospital: string }} patient One who is still counted as aboard at a hospital's door. */
export const unloadedCommand = ({ id, hospital }) =>
  command(`${id} has arrived`, () => order(...reaching([id], "arrived", { hospital })));

/** @param {Vehicle} vehicle */
export const nextStepCommand = ({ id }) => acknowledgeCommand("vehicle", id) || loadedCommand(id) || arrivedCommand(id);

/** @param {Vehicle} vehicle */
export const radioCommands = ({ id, in_service: isIn }) => [
  acknowledgeCommand("vehicle", id),
  loadedCommand(id),
  arrivedCommand(id),
  isIn && command("Loaded others", () => loadOthers(id)),
  ridersOf(id, true).length > 0 && command("Heading elsewhere", () => headElsewhere(id)),
];
