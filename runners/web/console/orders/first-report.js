// The first report from a site, as M/ETHANE. The counts come first, since they alone set vehicles moving.

import { h } from "../../shared/dom.js";
import { LIVING } from "../../shared/triage.js";
import { action, actions, command } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { check, number, position, text, valuesOf } from "../controls/fields.js";
import { countBadges } from "../controls/parts.js";
import { entryOf } from "../controls/places.js";
import { pointOnMap } from "../map/tools.js";
import { capital, sites, titleOf } from "../reading.js";
import { picture } from "../state.js";
import { issue, order } from "./order.js";
import { freshId } from "./records.js";

/** @typedef {{ id: string, name?: string }} Site */

export const METHANE = {
  exact_location: "Exact location",
  incident_type: "Type of incident",
  hazards: "Hazards",
  access: "Access",
  emergency_services: "Services there or needed",
};
const COUNTING = "A rough count, with those who are tagged already. Vehicles set off for the rest.";

/** @param {Site | undefined} site */
function lastReport(site) {
  const known = { ...(site && picture().estimates[site.id]) };
  delete known.at;
  return known;
}

/**
 * @param {Site} [site] Without one, the report also says where a new site is.
 * @param {Record<string, any>} known
 */
export function firstReport(site, known = lastReport(site)) {
  async function point() {
    const typed = valuesOf(fields);
    dialog.close();
    firstReport(site, { ...typed, ...(await pointOnMap("Click where the site is")) });
  }
  const place = {
    name: text("Name of the site", known.name ?? `Site ${sites().length + 1}`, { required: true, wide: true }),
    ...position(known),
    pointing: { element: h("div.wide", actions(action("Point on the map", point))), read: () => undefined },
  };
  const counts = Object.fromEntries(LIVING.map((colour) => [colour, number(capital(colour), known[colour])]));
  const counting = h("div.fields.thirds.wide", Object.values(counts).map((each) => each.element));
  for (const each of Object.values(counts)) each.element = counting;
  const texts = Object.entries(METHANE).map(([name, label]) => [name, text(label, known[name], { maxlength: 2000 })]);
  const fields = {
    ...counts,
    ...(!site && place),
    ...Object.fromEntries(texts),
    major_incident: check("Major incident declared", known.major_incident),
  };
  /** @param {Record<string, any>} values */
  function submit({ name, lat, lon, ...values }) {
    const record = site ?? { id: freshId("site"), name, lat, lon };
    // New counts say that the search goes on.
    const clear = Boolean(known.clear) && LIVING.every((colour) => values[colour] === known[colour]);
    const entry = site ? entryOf(site.id) : { kind: "site", record };
    return issue(`The report from ${titleOf(record)} is saved.`, entry, { kind: "estimate", site: record.id, ...values, clear });
  }
  const dialog = ask({ title: `First report${site ? ` from ${titleOf(site)}` : ""}`, intro: COUNTING, fields, submit });
}

/** @param {Site} site */
export function siteCommands(site) {
  const [known, name] = [lastReport(site), titleOf(site)];
  const report = { ...known, kind: "estimate", site: site.id, clear: true };
  const clear = () => order(`Everybody at ${name} has been found.`, report);
  const isReported = site.id in picture().estimates;
  return [
    command(isReported ? "Update" : "First report", () => firstReport(site), "", `${isReported ? "the report " : ""}from ${name}`),
    isReported && !known.clear && command("Site clear", clear, "", name),
  ];
}

/** @param {Site} site */
export function firstCount(site) {
  const { clear, red, yellow, green } = lastReport(site);
  return clear ? "All found" : red !== undefined && countBadges({ red, yellow, green });
}
