// Radio buttons and check boxes, large enough for a glove.

import { h } from "../../shared/dom.js";
import { TRIAGE, triageClass } from "../../shared/triage.js";

export const SEXES = { female: "Female", male: "Male", other: "Other" };

export const choice = (type, name, value, ...label) =>
  h("label.choice", h("input", { type, name, value }), h("span", label));

/** `labels` has the words for each value. */
export const choices = (legend, type, name, labels) =>
  h(
    "fieldset.choices",
    h("legend", legend),
    Object.entries(labels).map(([value, label]) => choice(type, name, value, label)),
  );

export function triageChoices(legend, categories) {
  const options = categories.map((triage) => {
    const { shape, word } = TRIAGE[triage];
    const option = choice("radio", "triage", triage, h("i", { "aria-hidden": true }, shape), ` ${word}`);
    option.classList.add("coloured", triageClass(triage));
    return option;
  });
  return h("fieldset.choices", h("legend", legend), options);
}

export const field = (label, attributes, selector = "input") =>
  h("label.field", label, h(selector, { autocomplete: "off", ...attributes }));

export const ageField = () =>
  field("Age", { name: "age", type: "number", inputmode: "decimal", min: 0, max: 130, step: "any" });
