// One lane for each party, with bars or marks along a time axis.

import { h } from "../../shared/dom.js";
import { percent } from "./axis.js";

/**
 * `lanes` are `{ key, name, items }`. An item is `{ start, end, look, words, title }`; without an end it is a mark.
 * What a bar has `beyond` is written after it, as far as the next.
 */
export function laneChart({ share, grid }, lanes) {
  function item({ start, end, look, words, title }) {
    const style = { left: percent(share(start)), ...(end && { width: percent(share(end) - share(start)) }) };
    return h(end ? "span.span" : "span.moment", { class: look, style, title, role: "img", "aria-label": title }, words);
  }
  function caption({ end, beyond }, number, items) {
    const next = items[number + 1] ? share(items[number + 1].start) : 1;
    const style = { left: percent(share(end)), width: percent(Math.max(0, next - share(end))) };
    return beyond && h("span.beyond", { style, "aria-hidden": true }, beyond);
  }
  const lane = ({ key, name, items }) =>
    h("div.lane", { "data-key": key }, h("div", name), h("div", items.map(item), items.map(caption)));
  return h("div.lanes", grid, lanes.map(lane));
}
