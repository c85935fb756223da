// A hospital's patients of one colour against its teams. Whoever is above the line waits.

import { h, svg } from "../../shared/dom.js";
import { momentOf } from "../forecast.js";
import { plural } from "../reading.js";
import { percent, timeAxis } from "./axis.js";

/** @typedef {{ minute: number, in_care: number, waiting: number }} Step */

const [SIDE, MINUTES] = [1000, 120];

/**
 * @param {string} colour
 * @param {number} teams
 * @param {Step[]} steps
 * @param {number} from The forecast's minute.
 */
export function loadChart(colour, teams, steps, from) {
  const { share, grid } = timeAxis([from, from + MINUTES].map(momentOf), 5);
  const peak = Math.max(0, ...steps.map((each) => each.in_care + each.waiting));
  const queue = Math.max(0, ...steps.map((each) => each.waiting));
  const top = 1.1 * Math.max(1, teams, peak);
  const x = (/** @type {number} */ minute) => Math.round(SIDE * share(momentOf(minute)));
  const y = (/** @type {number} */ count) => Math.round(SIDE * (1 - count / top));
  /** @param {(step: Step) => number} count */
  const area = (count) =>
    `M${x(from)} ${SIDE}${steps.map((each) => `H${x(each.minute)}V${y(count(each))}`).join("")}H${x(from + MINUTES)}V${SIDE}z`;
  const summary = `${plural(teams, `${colour} team`)}, ${queue ? `up to ${queue} waiting` : "nobody waits"}`;
  const levels = [...new Set([0, teams, ...(peak > 1.2 * teams ? [peak] : [])])].map((count) =>
    h("span", { class: count === teams && "teams", style: { bottom: percent(count / top) } }, h("i", count)),
  );
  const areas = [
    svg("path.waiting", { d: area((each) => each.in_care + each.waiting) }),
    svg("path.in-care", { d: area((each) => each.in_care) }),
  ];
  const drawing = svg("svg", { viewBox: `0 0 ${SIDE} ${SIDE}`, preserveAspectRatio: "none" }, areas);
  const label = { role: "img", "aria-label": `Up to ${peak} ${colour} patients at once`, class: colour };
  return h("div", h("small", summary), h("div.steps.load", label, grid, drawing, h("div.levels", levels)));
}
