// Several patients at a glance: each tag's number in its colour.

import { h } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";

/** @param {{ id: string, triage?: string }[]} people */
export const tagList = (people) =>
  h(
    "ul.tags",
    people.map(({ id, triage }) => h("li", badge(triage, id))),
  );
