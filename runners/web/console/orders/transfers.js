// Sending on those who are in a hospital, one by one or all.

import { command, toggle } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { hospitalChoice } from "../controls/places.js";
import { peopleWho, placeName, plural, term, titleOf } from "../reading.js";
import { issue, order } from "./order.js";
import { unmet } from "./outcomes.js";

/** @typedef {{ id: string, stage: string, triage?: string, hospital: string, referral?: { lacks: string[], dismissal: string } }} Patient */

/** @param {Patient} patient */
export const lacksOf = ({ referral }) => referral?.lacks.map((each) => term("services", each)).join(", ");

/** @type {(patient: Patient) => boolean} */
const mayGoOn = ({ stage, triage }) => ["arrived", "handed_over"].includes(stage) && triage !== "black";

/** @type {(tags: string[], wanted?: string) => import("./outcomes.js").Reading} */
const ofTransfer = (tags, wanted) => (after) => {
  const patients = tags.map((tag) => after.patients[tag]);
  const unplaced = patients.filter((each) => !each.hospital).map((each) => each.id);
  if (unplaced.length) return unmet(`To be transferred, but with no order for a hospital yet: ${unplaced.join(", ")}.`);
  if (tags.length > 1) return `${tags.length} patients are to be transferred, and each has a hospital.`;
  const [{ id, hospital, vehicle }] = patients;
  const words = `${id} goes on to ${placeName(hospital)}${vehicle ? ` with ${vehicle}` : ", and waits for a vehicle"}.`;
  return wanted && wanted !== hospital ? unmet(`${placeName(wanted)} cannot be kept to. ${words}`) : words;
};

/** @param {Patient} patient */
function transfer(patient) {
  const { id, hospital: present } = patient;
  ask({
    title: `Transfer ${id}`,
    intro: patient.referral ? `${placeName(present)} lacks: ${lacksOf(patient)}.` : `Now at ${placeName(present)}.`,
    fields: { hospital: hospitalChoice("To", null, { none: "As the agents decide", wide: true, except: present }) },
    submit: (/** @type {{ hospital?: string }} */ { hospital }) =>
      issue(ofTransfer([id], hospital), { kind: "transfer", patient: id, hospital }),
    confirm: "Transfer",
  });
}

/**
 * @param {Patient} patient
 * @param {boolean} isOneOfMany Whether the buttons must name the patient.
 */
export function transferCommands(patient, isOneOfMany = false) {
  const { id, hospital, referral } = patient;
  const keep = () => order(`${id} stays at ${placeName(hospital)}.`, { kind: "dismissal", conflict: referral?.dismissal });
  return (
    mayGoOn(patient) && [
      command(isOneOfMany ? `Transfer ${id}` : "Transfer", () => transfer(patient), referral ? "primary" : ""),
      referral && toggle("keeping", "Keep there", keep, id),
    ]
  );
}

/** @type {(hospital: string) => Patient[]} */
export const patientsIn = (hospital) => peopleWho("arrived").filter((/** @type {Patient} */ each) => each.hospital === hospital);

/** @param {{ id: string }} hospital */
export function emptyCommand(hospital) {
  const tags = patientsIn(hospital.id).filter(mayGoOn).map((each) => each.id);
  const reports = [
    { kind: "diversion", hospital: hospital.id, diverting: true },
    ...tags.map((patient) => ({ kind: "transfer", patient })),
  ];
  const empty = () =>
    ask({
      title: `Empty ${titleOf(hospital)}`,
      intro: `It diverts from now on, and ${plural(tags.length, "patient")} of this incident will be taken elsewhere.`,
      submit: () => issue(ofTransfer(tags), reports),
      confirm: "Transfer all",
      look: "danger",
    });
  return tags.length > 0 && command("Transfer all", empty, "danger");
}
