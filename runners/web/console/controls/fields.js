// The fields of a form. Each is `{ element, read }`, and `read()` gives undefined for one that is left empty.

import { h } from "../../shared/dom.js";
import { newId } from "../../shared/api.js";

function field(label, control, read, { hint, wide, extra } = {}) {
  control.id = `field-${newId()}`;
  const help = hint && h("small", { id: `${control.id}-hint` }, hint);
  if (help) control.setAttribute("aria-describedby", help.id);
  const caption = h("label", { for: control.id }, label);
  const element = h("div.field", { class: wide && "wide" }, caption, control, help, extra);
  return { element, control, read };
}

export function text(label, value, { hint, wide, suggestions, ...attributes } = {}) {
  const extra = suggestions && h("datalist", { id: newId() }, suggestions.map((each) => h("option", { value: each })));
  const control = h("input", { value, maxlength: 200, autocomplete: "off", list: extra?.id, ...attributes });
  return field(label, control, () => control.value.trim() || undefined, { hint, wide, extra });
}

export function number(label, value, { hint, wide, ...attributes } = {}) {
  const control = h("input", { type: "number", min: 0, value, ...attributes });
  return field(label, control, () => (control.value === "" ? undefined : control.valueAsNumber), { hint, wide });
}

/** `options` are pairs of a value and its words. `none` is the words for choosing nothing. */
export function choice(label, value, options, { hint, wide, none } = {}) {
  const isListed = !value || options.some(([each]) => each === value);
  const listed = [...(none ? [["", none]] : []), ...(isListed ? [] : [[value, value]]), ...options];
  const items = listed.map(([each, words]) => h("option", { value: each, selected: each === value }, words));
  const control = h("select", { required: !none }, items);
  return field(label, control, () => control.value || undefined, { hint, wide });
}

export function check(label, checked = false) {
  const control = h("input", { type: "checkbox", checked });
  return { element: h("label.check.wide", control, label), control, read: () => control.checked };
}

/** A value that is given and not among the options becomes one, so that saving loses nothing. */
export function checks(label, values = [], options = []) {
  const words = new Map([...values.map((each) => [each, each]), ...options]);
  const boxes = [...words].map(([value, each]) => ({ value, ...check(each, values.includes(value)) }));
  const element = h("fieldset.checks.wide", h("legend", label), boxes.map((box) => box.element));
  return { element, read: () => boxes.filter((box) => box.read()).map((box) => box.value) };
}

export function file(label, { hint, required = true } = {}) {
  const control = h("input", { type: "file", required });
  return field(label, control, () => control.files[0], { hint, wide: true });
}

export const valuesOf = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, each]) => [name, each.read()]));

export const elementsOf = (fields) => Object.values(fields).map((each) => each.element);

/** A list that grows: `row(item)` gives the fields of one line. Lines whose first field is empty are left out. */
export function rows(label, items, row, more) {
  const [lines, list] = [[], h("div.lines")];
  function add(item = {}) {
    lines.push(row(item));
    return list.appendChild(h("div.fields", elementsOf(lines.at(-1))));
  }
  (items.length ? items : [{}]).forEach((item) => add(item));
  const adding = h("button", { type: "button", onclick: () => add().querySelector("input, select").focus() }, more);
  const read = () => lines.map(valuesOf).filter((each) => Object.values(each)[0] !== undefined);
  return { element: h("fieldset.wide", h("legend", label), list, adding), read };
}

export const position = (known, required = true) => ({
  lat: number("Latitude", known.lat, { min: -90, max: 90, step: "any", required }),
  lon: number("Longitude", known.lon, { min: -180, max: 180, step: "any", required }),
});
