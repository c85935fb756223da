// The fallback lists: a sheet for each site, with a box for each place in a hospital.

import { h } from "../../shared/dom.js";
import { badge, LIVING } from "../../shared/triage.js";
import { notes, part } from "../controls/parts.js";
import { table } from "../controls/table.js";
import { placeName, sites } from "../reading.js";
import { read } from "../state.js";
import { present, sheet } from "./paper.js";

/**
 * @typedef {{ hospital: string, minutes: number, patient: string | null, suits: string[], only: string | null, no_bed: boolean }} Entry
 * @typedef {{ needs: Record<string, string>, child_under: number, hospitals: Record<string, { name: string }> }} Lists
 */

const RULE = [
  "In the patient's colour, cross off the place with their tag. Otherwise take the first free place that is good for " +
    "all their needs, or else the first free place. Skip those that are only for others.",
  "A vehicle goes where its most urgent patient goes. Each passenger needs a free place there in their own colour.",
  "When a list is used up, start it again: hospitals may then be overfilled.",
];

/**
 * @param {Entry} entry
 * @param {Lists} lists
 */
function goodFor({ patient, suits, only, no_bed: hasNoBed }, { needs, child_under: age }) {
  const label = (/** @type {string} */ need) => (need === "child" ? `under ${age}` : needs[need]);
  if (hasNoBed) return "NO BED: last resort";
  if (patient) return "ONLY these tags";
  const suited = suits.filter((each) => each !== only).map(label).join(", ");
  if (only) return `ONLY ${label(only)}${suited && ` (also with ${suited})`}`;
  return suits.length === Object.keys(needs).length ? "all" : suited || "-";
}

/**
 * Places that are kept for tags are found by the tag, so they are joined by hospital. The others keep their order.
 * @param {Entry[]} entries
 * @param {Lists} lists
 */
function rowsOf(entries, lists) {
  /** @type {{ key: string, places: Entry[] }[]} */
  const rows = [];
  for (const entry of entries.toSorted((one, other) => Number(!one.patient) - Number(!other.patient))) {
    const key = `${entry.hospital}\n${goodFor(entry, lists)}`;
    const row = (entry.patient ? rows : rows.slice(-1)).find((each) => each.key === key);
    row ? row.places.push(entry) : rows.push({ key, places: [entry] });
  }
  return rows.map((each) => each.places);
}

/**
 * @param {string} colour
 * @param {Entry[]} entries
 * @param {Lists} lists
 */
function listing(colour, entries, lists) {
  /** @type {Record<string, (places: Entry[]) => unknown>} */
  const columns = {
    Places: (places) => h("div.places", places.map(({ patient }) => h("span", h("i.box"), patient))),
    Hospital: ([{ hospital }]) => h("b", lists.hospitals[hospital].name),
    "#Ride": ([{ minutes }]) => `${Math.round(minutes)} min`,
    "Good for": ([first]) => goodFor(first, lists),
  };
  const none = h("p", "No hospital can take them: keep them on scene.");
  return part(badge(colour), entries.length ? table(`${colour} list`, columns, rowsOf(entries, lists), () => null) : none);
}

export async function printFallback() {
  const lists = await read("fallback");
  const known = new Set(sites().map((/** @type {{ id: string }} */ each) => each.id));
  const sheets = Object.entries(lists.sites).map(([id, site]) =>
    sheet(
      `Fallback lists for ${known.has(id) ? placeName(id) : site.name}`,
      h("div.fallback", h("ol", RULE.map((step) => h("li", step))), LIVING.map((each) => listing(each, site[each], lists))),
    ),
  );
  if (!sheets.length) throw new Error("There is no site yet, so there are no lists.");
  present("Fallback lists", notes(["Give each site one sheet. A copy would book the same beds twice.", ...lists.warnings]), sheets);
}
