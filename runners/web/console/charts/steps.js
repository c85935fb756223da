// Values that change in steps over time. What lies after now is expected, and drawn dashed.

import { h, svg } from "../../shared/dom.js";
import { now, picture } from "../state.js";
import { percent, timeAxis, valueTicks } from "./axis.js";

const SIDE = 1000;
const LABEL_SHARE = 0.1;

/** Labels that would cover each other are moved up. */
function endLabels(series, top) {
  let free = 0;
  return [...series]
    .sort((one, other) => one.steps.at(-1)[1] - other.steps.at(-1)[1])
    .map(({ label, look, steps }) => {
      const share = Math.max(free, steps.at(-1)[1] / top);
      free = share + LABEL_SHARE;
      return h("span", { class: look, style: { bottom: percent(share) } }, label);
    });
}

/** Each of `series` is `{ label, look, steps }`, and `steps` are pairs of a moment and the value from then on. */
export function stepChart(description, series) {
  const present = Math.min(now(), Date.parse(picture().incident.closed) || Infinity);
  const steps = series.flatMap((each) => each.steps);
  const { share, grid } = timeAxis([present, ...steps.map(([moment]) => moment)]);
  const ticks = valueTicks(steps.reduce((most, [, value]) => Math.max(most, value), 0));
  const [x, y] = [(moment) => Math.round(SIDE * share(moment)), (value) => Math.round(SIDE * (1 - value / ticks.at(-1)))];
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
    h("div.ends", endLabels(series, ticks.at(-1))),
  );
}
