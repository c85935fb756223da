// Takes a tag's number: by camera, by NFC, from a scanner that types, or by hand.

import { h, setText } from "../../shared/dom.js";
import { scanCode } from "../devices/camera.js";
import { Chips } from "../devices/chips.js";
import { icon } from "./icons.js";
import { faultOfTag } from "./tag-numbers.js";

/**
 * `onEnter(tag)` follows a scan or the Enter key, and `onInput()` any change. `beside` is a button by the number.
 * NFC is offered if there are `chips`. If it `takesMany`, the camera stays on and shows the words that `onEnter` gives.
 */
export function tagEntry({ onEnter, onInput = () => {}, beside, chips, takesMany = false }) {
  const problem = h("p.problem", { role: "alert" });
  const typing = { autocomplete: "off", autocapitalize: "characters", spellcheck: "false", enterkeyhint: "done" };
  const input = h("input", { "aria-label": "Tag number", placeholder: "Tag number", ...typing });
  const entry = {
    get text() {
      return input.value.trim();
    },
    set(text) {
      input.value = text;
      setText(problem, "");
      onInput();
    },
    /** Gives the number, or says what is wrong with it and gives null. */
    checked() {
      const fault = faultOfTag(entry.text);
      setText(problem, fault ?? "");
      return fault ? null : entry.text;
    },
    focus: () => input.focus(),
  };
  const enter = () => entry.checked() && onEnter(entry.text);
  const scan = async () => {
    const text = await scanCode(takesMany && ((each) => faultOfTag(each) ?? onEnter(each)));
    if (text === null) return;
    entry.set(text);
    enter();
  };
  const listen = () => chips.switchOn().catch((error) => setText(problem, error.message));
  const onsubmit = (event) => {
    event.preventDefault();
    enter();
  };
  input.addEventListener("input", () => (setText(problem, ""), onInput()));
  const element = h(
    "form.tag-entry",
    { onsubmit },
    h(
      "div.buttons",
      h("button.primary.large", { type: "button", onclick: scan }, icon("scan"), takesMany ? "Scan tags" : "Scan tag"),
      chips && Chips.isAvailable && h("button.large.narrow", { type: "button", onclick: listen }, icon("chip"), "NFC"),
    ),
    h("div.number-row", input, beside),
    problem,
  );
  return Object.assign(entry, { element });
}
