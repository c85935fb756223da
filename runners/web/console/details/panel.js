// The details of whatever is selected.

import { h, morph } from "../../shared/dom.js";
import { icon } from "../controls/icons.js";
import { titleOf } from "../reading.js";
import { picture, select, state } from "../state.js";
import { patientDetails } from "./patient.js";
import { recordDetails } from "./record.js";

export function details() {
  const onkeydown = (event) => event.key === "Escape" && select(null);
  const element = h("aside.details", { "aria-label": "Details", tabindex: -1, hidden: true, onkeydown });
  let [shown, opener] = [null, null];

  function moveFocus(key) {
    if (key && !element.contains(document.activeElement)) opener = document.activeElement;
    (key ? element : opener)?.focus({ preventScroll: true });
    element.scrollTop = 0;
  }

  function update() {
    const { kind, id } = state.selection ?? {};
    const thing = kind && picture()[`${kind}s`][id];
    const key = thing ? `${kind}/${id}` : null;
    element.hidden = !thing;
    if (key !== shown) moveFocus((shown = key));
    if (!thing) return morph(element);
    const closing = h("button.quiet.square", { "aria-label": "Close details", onclick: () => select(null) });
    closing.append(icon("close"));
    const heading = h("header", h("div", h("small", kind.replace("_", " ")), h("h2", kind === "patient" ? id : titleOf(thing))), closing);
    const content = kind === "patient" ? patientDetails(thing) : recordDetails(kind, thing);
    morph(element, heading, h("div.body", { "data-key": key }, content));
  }

  return { element, update };
}
