// What the hospital tells the commander. Each act says what became of it, and can be undone.

import { confirmed } from "../field/parts/dialog.js";

async function tell({ ward, toast }, words, ...reports) {
  const fail = (error) => toast.warn(`Not sent. ${error.message}`);
  try {
    const undo = await ward.report(...reports);
    toast.say(words, { Undo: () => undo().then(() => toast.say("Undone"), fail) });
    return true;
  } catch (error) {
    fail(error);
    return false;
  }
}

export function acknowledge(app, ...patients) {
  const party = { kind: "acknowledgement", party: "hospital", id: app.ward.id };
  const reports = patients.map(({ id, call }) => ({ ...party, patient: id, order: call.order }));
  return tell(app, `${patients.length > 1 ? `${patients.length} patients` : patients[0].id} acknowledged`, ...reports);
}

export const progress = (ward, patient, stage) => ({ kind: "progress", patient, stage, hospital: ward.id });

/** One whom no crew has loaded may be the wrong row, and would be taken out of the plan. */
export async function confirmArrival(app, { id, stage }) {
  const arrive = (more) => tell(app, `${id} has arrived`, { ...progress(app.ward, id, "arrived"), ...more });
  if (stage === "loaded") return arrive();
  const consequence = `${id} was last reported on scene. Check the tag: after this, no vehicle fetches ${id}.`;
  return (await confirmed(`Is ${id} with you?`, consequence, `${id} is here`)) && arrive({ confirmed: true });
}

export const takeOver = (app, { id }) => tell(app, `${id} is handed over`, progress(app.ward, id, "handed_over"));

export const setBeds = (app, free) => tell(app, "Free beds reported", { kind: "beds", hospital: app.ward.id, free });

export const setTeams = (app, teams) => tell(app, "Teams reported", { kind: "teams", hospital: app.ward.id, ...teams });

export function divert(app, diverting) {
  const words = diverting ? "You are diverting" : "You take patients again";
  return tell(app, words, { kind: "diversion", hospital: app.ward.id, diverting });
}
