// Values that change in steps over time. What lies after now is expected, and drawn dashed.

import { h, svg } from "../../shared/dom.js";
import { now, picture } from "../state.js";
import { percent, timeAxis, valueTicks } from "./axis.js";

const SIDE = 1000;
const LABEL_SHARE = 0.1;

/** Each line is named at its end. A label makes way for the one below it. */
function labels(series, top) {
  const end = ({ steps }) => steps.at(-1)[1] / top;
  let free = 0;
  function label(each) {
    const share = Math.max(free, end(each));
    free = share + LABEL_SHARE;
    return h("span", { style: { bottom: percent(share) } }, each.label);
  }
  return h("div.names", series.filter((each) => each.label).sort((one, other) => end(one) - end(other)).map(label));
}

/**
 * Each of `series` is `{ label, look, steps }`, and `steps` are pairs of a moment and the value from then on.
 * The axes span `scale`, so that charts beside each other can share them.
 */
export function stepChart(description, series, scale = series.flatMap((each) => each.steps)) {
  const present = Math.min(now(), Date.parse(picture().incident.closed) || Infinity);
  const { share, grid } = timeAxis([present, ...scale.map(([moment]) => moment)]);
  const ticks = valueTicks(scale.reduce((most, [, value]) => Math.max(most, value), 0));
  const x = (moment) => Math.round(SIDE * share(moment));
  const y = (value) => Math.round(SIDE * (1 - value / ticks.at(-1)));
  const line = ([[moment, value], ...rest], end) =>
    `M${x(moment)} ${y(value)}${rest.map((step) => `H${x(step[0])}V${y(step[1])}`).join("")}H${end}`;
  function paths({ look, steps }) {
    const past = steps.filter(([moment], number) => number === 0 || moment <= present);
    const coming = [[present, past.at(-1)[1]], ...steps.slice(past.length)];
    const both = [svg("path", { d: line(past, x(present)) }), svg("path.expected", { d: line(coming, SIDE) })];
    return svg("g", { class: look }, both);
  }
  const levels = ticks.map((value) => h("span", { style: { bottom: percent(value / ticks.at(-1)) } }, h("i", value)));
  return h(
    "div.steps",
    { role: "img", "aria-label": description },
    grid,
    h("div.levels", levels),
    svg("svg", { viewBox: `0 0 ${SIDE} ${SIDE}`, preserveAspectRatio: "none" }, series.map(paths)),
    labels(series, ticks.at(-1)),
  );
}
