// The fields of the whole tag. What the user has touched is the draft, and nothing that arrives overwrites it.

import { h, reconcile } from "../../shared/dom.js";
import { FIELDS } from "../data/chart.js";
import { SEXES, ageField, choice, choices, field, triageChoices } from "../parts/choices.js";
import { DECONTAMINATION, MEASURES, termWords } from "../parts/findings.js";

const CATEGORIES = ["red", "yellow", "green", "black", "expectant", "not breathing"];
const TERMS = { injuries: "injuries", needs: "services" };
const IDENTITY = ["name", "age", "sex"];
const TEXT = { maxlength: 2000 };

const part = (title, ...content) => h("div.card.part", h("h3", title), content);
const isBlank = (value) => [undefined, "", false].includes(value) || value.length === 0;

function measureField([name, { label, min, max, step }]) {
  return field(label, { name, type: "number", inputmode: step ? "decimal" : "numeric", min, max, step });
}

/** The part of a `tag` report that a draft amounts to, given what the `chart` said before. */
export function fieldsOf(draft, chart) {
  const filled = (names) => names.filter((name) => name in draft && draft[name] !== "");
  const fields = Object.fromEntries(FIELDS.filter((name) => name in draft).map((name) => [name, draft[name]]));
  if (fields.age === "" && "age" in chart) fields.clear = ["age"];
  if (fields.age === "") delete fields.age;
  if (fields.age) fields.age = Number(fields.age);
  if (draft.triage) fields.triage = draft.triage;
  const measured = filled(Object.keys(MEASURES));
  if (measured.length) fields.vitals = Object.fromEntries(measured.map((name) => [name, Number(draft[name])]));
  if (draft.drug?.trim()) fields.drugs = [{ drug: draft.drug.trim(), dose: draft.dose?.trim() ?? "" }];
  if (IDENTITY.some((name) => name in fields && !isBlank(chart[name]))) fields.corrects = true;
  return fields;
}

/** `onEdit(name, value)` hears each change. */
export function tagForm({ onEdit, onSubmit }, buttons) {
  const groups = { injuries: h("div.options"), needs: h("div.options") };
  const group = (legend, name) => h("fieldset.choices", h("legend", legend), groups[name]);
  const form = h(
    "form.stack",
    h("div.card", triageChoices("Category", CATEGORIES)),
    part("Vital signs now", h("div.pairs", Object.entries(MEASURES).map(measureField))),
    h("div.card.part", group("Injuries", "injuries"), choice("checkbox", "trapped", "yes", "Trapped")),
    part(
      "Treatment",
      h("div.pairs", field("Drug or measure", { name: "drug", ...TEXT }), field("Dose", { name: "dose", ...TEXT })),
      choices("Decontamination", "radio", "decontamination", DECONTAMINATION),
      group("Must go to a hospital with", "needs"),
    ),
    part(
      "Person",
      h("div.pairs.uneven", field("Name", { name: "name", ...TEXT }), ageField()),
      choices("Sex", "radio", "sex", SEXES),
      field("Address", { name: "address", ...TEXT }),
      field("Note", { name: "note", rows: 3, ...TEXT }, "textarea"),
    ),
    h("div.buttons.saving", buttons),
  );

  function valueOf({ name, value, checked }) {
    if (name in TERMS) return new FormData(form).getAll(name);
    return name === "trapped" ? checked : value;
  }

  /** Terms that the ontology lacks are offered too, or the next edit would drop them. */
  function offer(name, chosen, vocabulary) {
    const terms = new Set([...Object.keys(vocabulary?.[TERMS[name]] ?? {}), ...chosen]);
    const options = [...terms].map((id) => ({ id, words: termWords(id, vocabulary) }));
    reconcile(groups[name], options, ({ id, words }) => choice("checkbox", name, id, words));
  }

  function show(chart, draft, vocabulary) {
    const values = { ...Object.fromEntries([...FIELDS, "triage"].map((name) => [name, chart[name]])), ...draft };
    for (const name in TERMS) offer(name, [...(chart[name] ?? []), ...(draft[name] ?? [])], vocabulary);
    for (const control of form.querySelectorAll("[name]")) {
      const value = values[control.name];
      if (control.name === "trapped") control.checked = Boolean(value);
      else if (["checkbox", "radio"].includes(control.type)) control.checked = [value].flat().includes(control.value);
      else if (control.value !== `${value ?? ""}`) control.value = value ?? "";
    }
    form.elements.drug.setCustomValidity(draft.dose?.trim() && !draft.drug?.trim() ? "Say what was given." : "");
  }

  form.addEventListener("input", ({ target }) => onEdit(target.name, valueOf(target)));
  // A second triage that confirms the first changes no button, and is a finding all the same.
  form.addEventListener("click", ({ target }) => target.name === "triage" && onEdit("triage", target.value));
  form.addEventListener("submit", (event) => (event.preventDefault(), onSubmit()));
  return { element: form, show };
}
