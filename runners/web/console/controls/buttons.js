// Buttons that act, and buttons that lead to a thing's details.

import { h } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { titleOf } from "../reading.js";
import { mayCommand, picture, select } from "../state.js";

/** `about` completes the name for those who cannot see which row the button is in. */
export function action(words, act, look = "", about = null) {
  const name = { "aria-label": about && `${words} ${about}`, "data-key": words };
  return h("button", { type: "button", class: look, onclick: () => act(), ...name }, words);
}

/** As `action`, but there only for one who may give orders now. */
export const command = (...parts) => mayCommand() && action(...parts);

export const actions = (...buttons) => h("div.actions", buttons);

export function link(kind, id) {
  const record = picture()[`${kind}s`][id];
  return record ? h("button.link", { onclick: () => select(kind, id) }, titleOf(record)) : id;
}

export function patientLink(id, triage = picture().patients[id]?.triage) {
  return h("button.link.tag", { "data-key": id, onclick: () => select("patient", id) }, badge(triage, id));
}
