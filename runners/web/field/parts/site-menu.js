// Says which site a screen is about.

import { h, reconcile } from "../../shared/dom.js";

/** @typedef {{ id: string, name?: string }} Named */

/** @param {(site: string) => void} onChoice */
export function siteMenu(onChoice) {
  const element = h("select.site-menu", { "aria-label": "At which site", onchange: () => onChoice(element.value) });

  /**
   * @param {Named[]} sites
   * @param {string | undefined} chosen
   */
  function show(sites, chosen) {
    reconcile(element, sites, (/** @type {Named} */ { id, name }) => h("option", { value: id }, name || id));
    if (element.value !== chosen) element.value = chosen;
    element.hidden = !sites.length;
  }

  return { element, show };
}
