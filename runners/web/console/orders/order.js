// Sends a commander's orders. Each can be taken back.

import { send } from "../../shared/api.js";
import { sectionsOf } from "../../shared/stream.js";
import { announce, caution, complain, showPending } from "../controls/toasts.js";
import { read, state } from "../state.js";

const MOST_AT_ONCE = 1000;

/** How many orders this console has given, for views that must load again after one. */
export let given = 0;

async function sendAll(reports) {
  const ids = [];
  for (let from = 0; from < reports.length; from += MOST_AT_ONCE) {
    ids.push(...(await send(state.stream.incident, ...reports.slice(from, from + MOST_AT_ONCE))));
  }
  given++;
  return ids;
}

export function undo(ids) {
  const retractions = ids.map((report) => ({ kind: "retraction", report }));
  return sendAll(retractions).then(() => announce("Undone."), complain);
}

export const offerUndo = (words, ids) => announce(words, () => undo(ids));

/** The picture is answered only once the plan has taken the order in. */
async function tellOutcome(reading, ids) {
  const turn = given;
  showPending("Stored. Waiting for the plan…", () => undo(ids));
  const outcome = await read([]).then(
    (after) => reading(sectionsOf(after)),
    () => ({ unmet: "Stored, but what came of it is not known. Check it on the screen." }),
  );
  if (outcome.unmet) caution(outcome.unmet, () => undo(ids));
  else if (turn === given) offerUndo(outcome, ids);
}

/**
 * For a dialog, which shows a refusal itself. `outcome` is words only if the report is all that there is to it.
 * Otherwise it reads them from the picture that results.
 */
export async function issue(outcome, ...reports) {
  const ids = await sendAll(reports.flat());
  if (typeof outcome === "string") offerUndo(outcome, ids);
  else tellOutcome(outcome, ids);
}

export const order = (outcome, ...reports) => issue(outcome, ...reports).catch(complain);
