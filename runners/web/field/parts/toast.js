// Says what the last tap did, and offers what may follow from it.

import { fill, h } from "../../shared/dom.js";
import { icon } from "./icons.js";

const SHOWN_MS = 15_000;

export function createToast() {
  const element = h("div.toast", { role: "status", "aria-label": "Last action" });
  let timer, followed;
  const clear = () => ((followed = null), fill(element));
  const show = (kind, words, buttons) => {
    clearTimeout(timer);
    followed = null;
    element.dataset.kind = kind;
    fill(element, icon(kind), h("p", words), buttons);
  };
  const button = ([label, act]) => h("button", { onclick: () => clear() && act() }, label);
  const toast = {
    element,
    /** `actions` has a function for each button's label. */
    say(words, actions = {}) {
      show("check", words, Object.entries(actions).map(button));
      timer = setTimeout(clear, SHOWN_MS);
    },
    /** It stays until it is dismissed. */
    warn: (words) => show("warning", words, h("button", { onclick: clear }, "Dismiss")),
    /** As `say`, but it stays until `state()` gives `isSettled`, or `warning`. It may give `isPending` and `remark`. */
    follow(words, actions, state) {
      const remark = h("small");
      toast.say([words, " ", remark], actions);
      followed = { state, remark, isOpen: true };
      clearTimeout(timer);
      toast.refresh();
    },
    refresh() {
      if (!followed) return;
      const { isPending, isSettled, remark = "", warning } = followed.state();
      if (warning) return toast.warn(warning);
      if (isSettled && followed.isOpen) [followed.isOpen, timer] = [false, setTimeout(clear, SHOWN_MS)];
      const kind = isPending ? "outbox" : "check";
      if (kind !== element.dataset.kind) element.firstChild.replaceWith(icon((element.dataset.kind = kind)));
      if (followed.remark.textContent !== remark) followed.remark.textContent = remark;
    },
  };
  return toast;
}
