// Says what became of an order, and offers to take it back.

import { fill, h } from "../../shared/dom.js";
import { icon } from "./icons.js";

const SHOWN_MS = 12_000;
let timer;

export const toasts = h("div.toasts", { role: "status", "aria-label": "Outcome" });

function toast(level, words, undo) {
  const dismiss = () => fill(toasts);
  const undoing = undo && h("button", { onclick: () => undo(dismiss()) }, "Undo");
  const closing = h("button.quiet.square", { "aria-label": "Dismiss", onclick: dismiss }, icon("close"));
  fill(toasts, h("div.toast", { class: level }, icon(level), h("p", words), undoing, closing));
  clearTimeout(timer);
  // A failure stays until it has been seen.
  if (level === "done") timer = setTimeout(dismiss, SHOWN_MS);
}

export const announce = (words, undo) => toast("done", words, undo);
export const showPending = (words, undo) => toast("pending", words, undo);
export const caution = (words, undo) => toast("warning", words, undo);
export const complain = (error) => toast("critical", error.message);
