// Settling where a patient is: a doubted arrival or position, and an arrival after the incident was closed.

import { action, command } from "../controls/buttons.js";
import { isCommander, picture, state } from "../state.js";
import { order } from "./order.js";
import { ofStage } from "./outcomes.js";

/**
 * @typedef {object} Patient
 * @property {string} id
 * @property {string} stage
 * @property {string} [hospital]
 * @property {boolean} [brought_in]
 * @property {{ report: string, hospital: string }} [doubted_arrival]
 */

/** @param {Patient} patient */
export function arrivalCommands({ id, stage, hospital, doubted_arrival: doubted, brought_in: isBroughtIn }) {
  const arrival = { kind: "progress", patient: id, stage: "arrived", hospital: doubted?.hospital ?? hospital };
  const confirm = () => order(ofStage([id], "arrived"), arrival);
  if (picture().incident.closed || isBroughtIn) {
    return isCommander() && !state.replay && stage === "loaded" && action("Has arrived", confirm, "primary", id);
  }
  // One who has been loaded since is not put back on scene.
  const denial = stage === "loaded" ? { kind: "retraction", report: doubted?.report } : { ...arrival, stage: "found" };
  const deny = () => order(`${id} has not arrived.`, denial);
  return doubted && [command("Has arrived", confirm, "", id), command("Has not arrived", deny, "", id)];
}

/**
 * States the place that is planned with, in place of a position that is not believed.
 * @param {string[]} tags
 */
export function keepPlaces(tags) {
  const { patients, sites } = picture();
  const reports = tags.map((patient) => {
    const { site, at } = patients[patient];
    const place = at && !site ? { lat: at[0], lon: at[1] } : { site: site ?? Object.keys(sites)[0] };
    return { kind: "tag", patient, corrects: true, ...place };
  });
  return order("The place is kept.", ...reports);
}
