// A number that is stepped with large buttons, or typed.

import { h } from "../../shared/dom.js";
import { icon } from "./icons.js";

/**
 * @param {object} options
 * @param {unknown} options.label What stands beside it.
 * @param {string} options.name The field's name for screen readers.
 * @param {string} options.things As in "More red beds".
 * @param {(value: string) => void} options.onEdit
 * @param {number} [options.leap] A second, larger step up.
 */
export function counter({ label, name, things, onEdit, leap }) {
  const limits = { type: "number", inputmode: "numeric", min: 0, max: 9999, required: true };
  const input = h("input", { ...limits, "aria-label": name, oninput: () => onEdit(input.value) });
  /** @type {(by: number, face: unknown, words: string) => HTMLElement} */
  const step = (by, face, words) => {
    const onclick = () => onEdit(`${Math.max(0, Number(input.value) + by)}`);
    return h("button.square.repeats", { type: "button", "aria-label": `${words} ${things}`, onclick }, face);
  };
  const more = [step(1, icon("plus"), "More"), leap && step(leap, `+${leap}`, `Add ${leap}`)];
  return { element: h("div.counter", h("div", label), step(-1, icon("minus"), "Fewer"), input, more), input };
}
