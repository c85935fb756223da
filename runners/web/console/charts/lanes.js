// One lane for each party, with bars or marks along a time axis.

import { h } from "../../shared/dom.js";
import { percent } from "./axis.js";

/** `lanes` are `{ key, name, items }`. An item is `{ start, end, look, words, title }`; without an end it is a mark. */
export function laneChart({ share, grid }, lanes) {
  function item({ start, end, look, words, title }) {
    const style = { left: percent(share(start)), ...(end && { width: percent(share(end) - share(start)) }) };
    return h(end ? "span.span" : "span.moment", { class: look, style, title, role: "img", "aria-label": title }, words);
  }
  const lane = ({ key, name, items }) => h("div.lane", { "data-key": key }, h("div", name), h("div", items.map(item)));
  return h("div.lanes", grid, lanes.map(lane));
}
