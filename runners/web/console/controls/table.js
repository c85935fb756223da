// Tables. `columns` maps each heading to what it shows of a row; a heading that starts with # is of numbers.

import { h } from "../../shared/dom.js";
import { changed } from "../state.js";

const PAGE = 40;
const pages = new Map();

export function table(label, columns, rows, key = (row) => row.id) {
  const shown = Object.entries(columns).filter(([, cell]) => cell);
  const look = (heading) => ({ class: heading.startsWith("#") && "number" });
  const head = ([heading]) =>
    h("th", look(heading), heading === "Actions" ? h("span.unseen", heading) : heading.replace("#", ""));
  // On a phone each cell stands under its own heading.
  const cellOf = (row, [name, cell]) => h("td", { ...look(name), "data-heading": name.replace("#", "") }, cell(row));
  const line = (row) => h("tr", { "data-key": key(row) }, shown.map((column) => cellOf(row, column)));
  return h("table", { "aria-label": label }, h("thead", h("tr", shown.map(head))), h("tbody", rows.map(line)));
}

export const scrolling = (label, content) =>
  h("div.scrolling", { tabindex: 0, role: "group", "aria-label": label }, content);

export const firstPage = (label) => pages.delete(label);

/** Draws one page of the items, however many there are, with the buttons that turn it. */
export function paged(label, items, draw) {
  const from = PAGE * Math.max(0, Math.min(pages.get(label) ?? 0, Math.ceil(items.length / PAGE) - 1));
  const to = Math.min(items.length, from + PAGE);
  const turn = (words, step, disabled) => {
    const onclick = () => changed(pages.set(label, from / PAGE + step));
    return h("button", { disabled, onclick }, words);
  };
  const place = h("span.faint", `${from + 1} to ${to} of ${items.length.toLocaleString("en")}`);
  const pager = h("div.pager", place, turn("Previous", -1, from === 0), turn("Next", 1, to === items.length));
  return [draw(items.slice(from, to)), items.length > PAGE && pager];
}

export function pagedTable(label, columns, rows, options = {}) {
  const { key, empty = "None." } = options;
  if (!rows.length) return h("p.faint", empty);
  return paged(label, rows, (page) => scrolling(label, table(label, columns, page, key)));
}
