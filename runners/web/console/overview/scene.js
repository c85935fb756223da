// The sites with their first counts, when the scene will be clear, and which hospital will be overrun.

import { h } from "../../shared/dom.js";
import { action, actions, command, placeLink } from "../controls/buttons.js";
import { mark } from "../controls/parts.js";
import { clearing, forecast, hasFuture, overrunWords, overruns } from "../forecast.js";
import { firstCount, firstReport, siteCommands } from "../orders/first-report.js";
import { isUnderway, people, sites } from "../reading.js";
import { all, picture, show } from "../state.js";

const [MOST_SITES, MOST_OVERRUNS] = [3, 2];
// A forecast is a whole plan. For more than these it is made only when its view is open.
const MOST_FORECAST = 500;

function future() {
  const underway = people().filter(isUnderway).length;
  const isCounted = all("estimates").some((/** @type {any} */ each) => !each.clear);
  const known = hasFuture() && (underway > 0 || isCounted) && underway <= MOST_FORECAST && forecast().value;
  if (!known) return null;
  const warnings = overruns(known).slice(0, MOST_OVERRUNS);
  return h(
    "div.future",
    { "data-key": "future" },
    h("p", h("span.faint", "Scene clear: "), h("b", clearing(known)), action("What would help", () => show("forecast"), "link")),
    warnings.map((each) => h("p", mark("warning", each.name), h("small.below", overrunWords(each)))),
  );
}

/** @param {{ id: string }} site */
function item(site) {
  const { hazards } = picture().estimates[site.id] ?? {};
  const count = firstCount(site);
  const counted = count && h("p", typeof count !== "string" && h("small", "Counted"), count);
  const heading = h("div.heading", placeLink(site.id), actions(siteCommands(site)));
  return h("li", { "data-key": site.id }, heading, counted, hazards && h("small", `Hazards: ${hazards}`));
}

export function scene() {
  const listed = sites();
  const more = listed.length > MOST_SITES && action(`All ${listed.length}`, () => show("incident"), "link", "sites");
  const beginning = !listed.length && actions(command("First report", () => firstReport(), "primary"));
  const items = listed.length > 0 && h("ul", listed.slice(0, MOST_SITES).map(item));
  return h("section.scene", { "data-key": "scene", "aria-label": "Scene" }, h("h2", "Scene"), future(), beginning, items, more);
}
