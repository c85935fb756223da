// Sorts a picture's patients into those whom a hospital must expect, has, is to send on, and need no longer expect.

import { urgency } from "../shared/triage.js";

const UNDERWAY = ["found", "treated", "assigned", "loaded"];
const IN_HOSPITAL = ["arrived", "handed_over"];

export const arrivalOf = ({ stages }) => stages.arrived ?? stages.handed_over;

/** Without a vehicle, a time of arrival would be a guess. */
export const dueOf = ({ vehicle, eta }) => (vehicle && eta) || null;

const dueTime = (patient) => Date.parse(dueOf(patient)) || Number.MAX_SAFE_INTEGER;
const soonest = (one, other) => dueTime(one) - dueTime(other) || urgency(one) - urgency(other);
const latest = (one, other) => Date.parse(arrivalOf(other)) - Date.parse(arrivalOf(one));

/** Each patient has the hospital's `call`, if it has yet to acknowledge one. */
export function caseloadOf(picture, hospital) {
  const patients = Object.values(picture.patients).map((patient) => {
    const call = patient.calls?.[`hospital/${hospital}`];
    return { ...patient, call: call?.acknowledged ? undefined : call };
  });
  const isIn = (stages) => (patient) => patient.hospital === hospital && stages.includes(patient.stage);
  const isOwn = isIn([...UNDERWAY, ...IN_HOSPITAL]);
  const isLeaving = ({ stays = [], stage }) =>
    UNDERWAY.includes(stage) && stays.slice(-1).some((stay) => stay.hospital === hospital && !stay.left);
  return {
    leaving: patients.filter(isLeaving),
    coming: patients.filter(isIn(UNDERWAY)).sort(soonest),
    arrived: patients.filter(isIn(IN_HOSPITAL)).sort(latest),
    cancelled: patients.filter((each) => !isOwn(each) && !isLeaving(each) && each.call?.news === "cancelled"),
  };
}
