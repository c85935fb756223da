// Chooses one of many: the likeliest few as large buttons, and a search for the rest.

import { fill, h } from "../../shared/dom.js";
import { kmBetween } from "../data/sites.js";
import { openDialog } from "./dialog.js";
import { matching } from "./matching.js";

const MOST_SHOWN = 6;

/**
 * Gives the id, or undefined if the user gives up.
 * @param {string} title
 * @param {{ id: string, name?: string, note?: string }[]} options The likeliest first.
 * @returns {Promise<string | undefined>}
 */
export function pick(title, options) {
  /** @type {string | undefined} */
  let chosen;
  const [list, label] = [h("div.picker"), `Search all ${options.length}`];
  const search = h("input", { type: "search", "aria-label": "Search", placeholder: label, oninput: show });

  function show() {
    const found = options.filter(matching(search.value)).slice(0, MOST_SHOWN);
    const buttons = found.map(({ id, name, note }) =>
      h("button.large", { onclick: () => ((chosen = id), dialog.close()) }, h("span", name || id), h("small", note)),
    );
    fill(list, buttons.length ? buttons : h("p.faint", "None has that name."));
  }

  const dialog = openDialog(title, options.length > MOST_SHOWN && search, list);
  show();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(chosen)));
}

/**
 * Those that already get patients come first, then the nearest, and last those that divert.
 * @param {string} title
 * @param {import("../data/sites.js").Place[]} hospitals
 * @param {import("../data/sites.js").Point | undefined} from
 * @param {Set<string | undefined>} inUse
 */
export function pickHospital(title, hospitals, from, inUse = new Set()) {
  const options = hospitals.map((each) => {
    const km = from ? kmBetween(from, each) : 0;
    const note = [each.diverting && "Diverting", from && `${km.toFixed(km < 10 ? 1 : 0)} km`].filter(Boolean).join(" · ");
    return { ...each, km, note, rank: each.diverting ? 2 : Number(!inUse.has(each.id)) };
  });
  return pick(
    title,
    options.sort((one, other) => one.rank - other.rank || one.km - other.km),
  );
}
