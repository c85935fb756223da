// What the hospital tells the commander. Each act is confirmed from the picture that follows it, and can be undone.

import { confirmed } from "../field/parts/dialog.js";
import { caseloadOf } from "./caseload.js";

/** `outcome(caseload, hospital)` gives a `remark` to go with the words, or a `warning` in their place. Throws. */
export async function report({ ward, toast }, words, reports, outcome) {
  const { undo, picture } = await ward.report(...reports);
  const read = (after, reading) => (after && reading?.(caseloadOf(after, ward.id), after.hospitals[ward.id])) || {};
  const { remark, warning } = read(picture, outcome);
  const sayUndone = (undone) =>
    toast.say(["Undone", read(undone.picture, stillHere(reports[0])).remark].filter(Boolean).join(". "));
  const takeBack = () => undo().then(sayUndone, failing(toast));
  if (warning) toast.warn(warning);
  else toast.say(remark ? `${words}. ${remark}` : words, reports[0].kind === "retraction" ? {} : { Undo: takeBack });
}

const failing = (toast) => (error) => void toast.warn(`Not sent. ${error.message}`);

/** As `report`, but gives whether it was sent. */
const tell = (app, ...parts) => report(app, ...parts).then(() => true, failing(app.toast));

const among = (patients, id) => patients.find((each) => each.id === id);

export function acknowledge(app, ...patients) {
  const party = { kind: "acknowledgement", party: "hospital", id: app.ward.id };
  const reports = patients.map(({ id, call }) => ({ ...party, patient: id, order: call.order }));
  return tell(app, `${patients.length > 1 ? `${patients.length} patients` : patients[0].id} acknowledged`, reports);
}

export const progress = (ward, patient, stage) => ({ kind: "progress", patient, stage, hospital: ward.id });

export const isHere = (id) => ({ arrived }) =>
  !among(arrived, id) && { warning: `${id} is reported, but does not count as here. Tell the commander.` };

/** One whom no crew has loaded may be the wrong row, and would be taken out of the plan. */
export async function confirmArrival(app, { id, stage }) {
  const arrival = progress(app.ward, id, "arrived");
  const arrive = (more) => tell(app, `${id} has arrived`, [{ ...arrival, ...more }], isHere(id));
  if (stage === "loaded") return arrive();
  const consequence = `${id} was last reported on scene. Check the tag: after this, no vehicle fetches ${id}.`;
  return (await confirmed(`Is ${id} with you?`, consequence, `${id} is here`)) && arrive({ confirmed: true });
}

export const takeOver = (app, { id }) =>
  tell(app, `${id} is handed over`, [progress(app.ward, id, "handed_over")], isHere(id));

export const setBeds = (app, free) =>
  tell(app, "Free beds reported", [{ kind: "beds", hospital: app.ward.id, free }], (_, { left }) => ({
    remark: Object.values(left).some((beds) => beds < 0) && "More are still coming than you have beds for.",
  }));

export const setTeams = (app, teams) =>
  tell(app, "Teams reported", [{ kind: "teams", hospital: app.ward.id, ...teams }]);

export function divert(app, diverting) {
  const words = diverting ? "You are diverting" : "You take patients again";
  return tell(app, words, [{ kind: "diversion", hospital: app.ward.id, diverting }], ({ coming }) => ({
    remark: diverting && coming.length > 0 && `Still coming to you: ${coming.length}.`,
  }));
}

/** Of a report that has been taken back. */
function stillHere({ kind, stage, walk_in: walkIn, patient }) {
  const isArrival = walkIn || (kind === "progress" && stage === "arrived");
  return ({ arrived }) => ({
    remark: isArrival && among(arrived, patient) && `${patient} still counts as here, by another report.`,
  });
}

/** What was stated before, or what others have reported, then holds. */
export const takeBack = (app, entry) =>
  tell(app, "Taken back", [{ kind: "retraction", report: entry.id }], stillHere(entry.report));
