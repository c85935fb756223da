// The axes that the charts share. Places are percentages, so a chart fits any width and any paper.

import { h } from "../../shared/dom.js";
import { dated } from "../../shared/times.js";
import { now, picture, time } from "../state.js";

const [MINUTE, DAY] = [60_000, 86_400_000];
const STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 360, 720].map((minutes) => minutes * MINUTE);
const MOST_TICKS = 8;

export const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** Spans the moments, from one round time to another. */
export function timeAxis(moments, mostTicks = MOST_TICKS) {
  const [first, last] = [Math.min, Math.max].map((end) => moments.reduce((one, other) => end(one, other)));
  const least = (last - first) / mostTicks;
  const step = STEPS.find((each) => each >= least) ?? DAY * Math.ceil(least / DAY);
  const [from, to] = [step * Math.floor(first / step), step * (Math.floor(last / step) + 1)];
  const share = (moment) => (moment - from) / (to - from);
  const ticks = Array.from({ length: (to - from) / step + 1 }, (_, number) => from + number * step);
  const words = (moment) => (step < DAY ? time(moment) : dated(moment, picture().incident.zone).slice(5, 10));
  const at = (moment) => ({ style: { left: percent(share(moment)) } });
  const present = from <= now() && now() <= to && h("span.now", at(now()), h("b", "now"));
  const grid = h("div.grid", { "aria-hidden": true }, ticks.map((each) => h("span", at(each), h("i", words(each)))));
  grid.append(...(present ? [present] : []));
  return { share, grid };
}

/** From 0 to a round number that is at least `most`, in about four whole steps. */
export function valueTicks(most) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 4)));
  const step = power * [1, 2, 5, 10].find((each) => 4 * each * power >= most);
  return Array.from({ length: Math.max(1, Math.ceil(most / step)) + 1 }, (_, number) => number * step);
}
