// Who a patient is, as the desk takes it down or corrects it.

import { SEXES, ageField, choices, field, triageChoices } from "../field/parts/choices.js";
import { h } from "../shared/dom.js";
import { LIVING } from "../shared/triage.js";

export const PERSON = ["triage", "name", "age", "sex"];

export const personFields = () => [
  triageChoices("Category", [...LIVING, "black"]),
  h("div.pairs.uneven", field("Name", { name: "name", maxlength: 2000 }), ageField()),
  choices("Sex", "radio", "sex", SEXES),
];

/**
 * Those that are filled in.
 * @param {HTMLFormElement} form
 * @returns {Record<string, string | number>}
 */
export function personIn(form) {
  const data = new FormData(form);
  const texts = PERSON.map((name) => [name, `${data.get(name) ?? ""}`.trim()]).filter(([, text]) => text);
  return Object.fromEntries(texts.map(([name, text]) => [name, name === "age" ? Number(text) : text]));
}
