// The small pieces that views and details are made of.

import { h, morph } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { tally } from "../reading.js";
import { actions } from "./buttons.js";
import { icon } from "./icons.js";

/** A view that is drawn anew from the state at each change. `fixed` stands above it and keeps what is typed. */
export function view(draw, fixed = null) {
  const body = h("div.cards");
  return { element: h("div.view", { tabindex: 0 }, fixed, body), update: () => morph(body, draw()) };
}

export const card = (title, buttons, ...content) =>
  h("section.card", { "data-key": title, "aria-label": title }, h("header", h("h2", title), actions(buttons)), content);

export const part = (title, ...content) => h("section.part", { "data-key": title.textContent ?? title }, h("h3", title), content);

/** Names and their values, without the empty ones. */
export function facts(values) {
  const given = Object.entries(values).filter(([, value]) => value === 0 || (value && value.length !== 0));
  return h("dl.facts", given.map(([name, value]) => h("div", { "data-key": name }, h("dt", name), h("dd", value))));
}

export const figures = (values) =>
  h("dl.figures", Object.entries(values).map(([name, value]) => h("div", h("dt", name), h("dd", value))));

export const mark = (level, words) => h("span.mark", { class: level }, icon(level), words);

export const countBadges = (counts) =>
  h("span.badges", Object.entries(counts).map(([triage, count]) => badge(triage, count)));

export const tallyBadges = (patients) => countBadges(tally(patients));

export const offer = (button, words) => button && h("li", button, h("small", words));
export const offers = (...items) => h("ul.offers", items);

export const notes = (lines) => lines.length > 0 && h("ul.notes", lines.map((line) => h("li", line)));

/** Draws what `fetched` gives, or says why there is nothing yet. */
export function awaited(known, draw, meanwhile = "Loading…") {
  const { value, error } = known;
  const excuse = error && h("p.problem", { "data-key": "problem" }, error.message);
  return [excuse, value === undefined ? !error && h("p.faint", meanwhile) : draw(value)];
}
