// Choosing a hospital or a site in a form.

import { fill, h } from "../../shared/dom.js";
import { sites, titleOf } from "../reading.js";
import { distanceOf, isCalled, rankedHospitals } from "../relevance.js";
import { picture } from "../state.js";
import { choice } from "./fields.js";

const MOST_UNSEARCHED = 12;

/** @typedef {{ none?: string, wide?: boolean, hint?: string }} Options */

/** @param {any} hospital */
function described(hospital) {
  const remarks = [distanceOf(hospital), hospital.diverting && "diverting"].filter(Boolean).join(", ");
  return [hospital.id, remarks ? `${titleOf(hospital)} (${remarks})` : titleOf(hospital)];
}

/**
 * The most relevant come first, and a long list can be searched.
 * @param {string} label
 * @param {string | null | undefined} value
 * @param {Options & { except?: string }} options
 */
export function hospitalChoice(label, value, { except, ...options } = {}) {
  const hospitals = rankedHospitals().filter((each) => each.id !== except);
  const field = choice(label, value, hospitals.map(described), options);
  if (hospitals.length <= MOST_UNSEARCHED) return field;
  /** @type {HTMLOptionElement[]} */
  const listed = [...field.control.options];
  function oninput() {
    const found = new Set(hospitals.filter((each) => isCalled(each, search.value)).map((each) => each.id));
    fill(field.control, listed.filter((option) => !option.value || found.has(option.value)));
    field.control.value = (search.value.trim() ? [...found][0] : value) ?? "";
    if (field.control.selectedIndex < 0) field.control.selectedIndex = 0;
  }
  const search = h("input", { type: "search", placeholder: "Search by name", "aria-label": "Search hospitals", oninput });
  field.control.before(search);
  return field;
}

/**
 * With the sites that Larrey has found. What names one of those must be sent after its `entryOf`.
 * @param {string} label
 * @param {string | null | undefined} value
 * @param {Options} options
 */
export function siteChoice(label, value, options = {}) {
  return choice(label, value, sites().map((/** @type {any} */ each) => [each.id, titleOf(each)]), options);
}

/**
 * The report that makes a site of one that was only found, if it is such a one.
 * @param {string | undefined} site
 */
export function entryOf(site) {
  const record = site && picture().found_sites[site];
  return record ? [{ kind: "site", record }] : [];
}
