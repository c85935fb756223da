// Sends a commander's orders. Each can be taken back.

import { send } from "../../shared/api.js";
import { announce, complain } from "../controls/toasts.js";
import { state } from "../state.js";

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

/** For a dialog, which shows a refusal itself. */
export async function issue(words, ...reports) {
  offerUndo(words, await sendAll(reports.flat()));
}

export const order = (words, ...reports) => issue(words, ...reports).catch(complain);
