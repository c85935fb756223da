// A modal dialog that exists only while it is open.

import { h } from "../../shared/dom.js";
import { icon } from "./icons.js";

export function openDialog(title, ...content) {
  const close = h("button.quiet.square", { "aria-label": "Close", onclick: () => dialog.close() }, icon("cross"));
  const attributes = { "aria-label": title, onclose: () => dialog.remove() };
  const dialog = h("dialog", attributes, h("div.title", h("h2", title), close), content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Gives whether the user chose `action`. */
export function confirmed(title, consequence, action) {
  const choice = (selector, words, value) => h(selector, { onclick: () => dialog.close(value) }, words);
  const buttons = h("div.buttons", choice("button", "Cancel", ""), choice("button.danger", action, "yes"));
  const dialog = openDialog(title, h("p", consequence), buttons);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")));
}
