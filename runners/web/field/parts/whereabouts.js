// Where a patient is said to be: at the device's position or, without one, at a site.

import { h, reconcile, setText } from "../../shared/dom.js";
import { icon } from "./icons.js";

export function whereabouts({ session, locator }) {
  const words = h("span");
  const select = h("select", { "aria-label": "Site", onchange: () => session.choose({ site: select.value }) });

  function site() {
    const sites = Object.keys(session.picture.sites);
    return sites.includes(session.choices.site) ? session.choices.site : sites.length === 1 ? sites[0] : "";
  }

  function refresh() {
    const sites = Object.values(session.picture.sites).map(({ id, name }) => ({ id, name: `At ${name ?? id}` }));
    const option = ({ id, name }) => h("option", { value: id }, name);
    reconcile(select, [{ id: "", name: "Choose the site" }, ...sites], option);
    if (document.activeElement !== select) select.value = site();
    select.hidden = Boolean(locator.fix) || !sites.length;
    element.classList.toggle("lacking", !locator.fix);
    setText(words, locator.words);
  }

  const element = h("div.whereabouts", icon("pin"), words, select);
  return { element, refresh, fields: () => locator.fix ?? (site() ? { site: site() } : {}) };
}
