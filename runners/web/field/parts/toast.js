// Says what the last tap did, and offers what may follow from it.

import { fill, h } from "../../shared/dom.js";
import { icon } from "./icons.js";

const SHOWN_MS = 15_000;

export function createToast() {
  const element = h("div.toast", { role: "status", "aria-label": "Last action" });
  let timer;
  const clear = () => fill(element);
  const show = (kind, words, buttons) => {
    clearTimeout(timer);
    element.dataset.kind = kind;
    fill(element, icon(kind), h("p", words), buttons);
  };
  const button = ([label, act]) => h("button", { onclick: () => clear() && act() }, label);
  return {
    element,
    /** `actions` has a function for each button's label. */
    say(words, actions = {}) {
      show("check", words, Object.entries(actions).map(button));
      timer = setTimeout(clear, SHOWN_MS);
    },
    /** It stays until it is dismissed. */
    warn: (words) => show("warning", words, h("button", { onclick: clear }, "Dismiss")),
  };
}
