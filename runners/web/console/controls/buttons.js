// Buttons that act, and buttons that lead to a thing's details.

import { h } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { kindOf, titleOf } from "../reading.js";
import { changed, mayCommand, picture, select } from "../state.js";

/** `about` completes the name for those who cannot see which row the button is in. */
export function action(words, act, look = "", about = "") {
  const name = { "aria-label": about ? `${words} ${about}` : null, "data-key": words };
  return h("button", { type: "button", class: look, onclick: () => act(), ...name }, words);
}

// The second click of a double one would fall on whatever the first has put there.
addEventListener("click", swallowRepeat, { capture: true });

function swallowRepeat(event) {
  if (event.detail < 2 || !event.target.closest?.("button") || event.target.closest(".pager, nav")) return;
  event.preventDefault();
  event.stopPropagation();
}

const SETTLING_MS = 1000;
const settling = new Set();

/** A command that turns into its opposite. It rests for a moment after use, since a double tap counts as two clicks. */
export function toggle(subject, words, act, about = "", content = words) {
  async function onclick() {
    if (settling.has(subject)) return;
    changed(settling.add(subject));
    await act();
    setTimeout(() => changed(settling.delete(subject)), SETTLING_MS);
  }
  const name = { "aria-label": about ? `${words} ${about}` : null, "data-key": words };
  return mayCommand() && h("button", { type: "button", "aria-disabled": settling.has(subject), onclick, ...name }, content);
}

/** As `action`, but there only for one who may give orders now. */
export const command = (...parts) => mayCommand() && action(...parts);

export const actions = (...buttons) => h("div.actions", buttons);

export function link(kind, id) {
  const record = picture()[`${kind}s`][id];
  return record ? h("button.link", { onclick: () => select(kind, id) }, titleOf(record)) : id;
}

export const placeLink = (id) => link(kindOf(id) ?? "site", id);

export function patientLink(id, triage = picture().patients[id]?.triage) {
  return h("button.link.tag", { "data-key": id, onclick: () => select("patient", id) }, badge(triage, id));
}
