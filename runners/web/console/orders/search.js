// Finding a person in all incidents. Each search is logged, so none is made while the commander types.

import { get, post } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { dated } from "../../shared/times.js";
import { badge } from "../../shared/triage.js";
import { action } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { choice, number, text } from "../controls/fields.js";
import { awaited, card } from "../controls/parts.js";
import { pagedTable } from "../controls/table.js";
import { fetched } from "../fetched.js";
import { injuriesOf, plural } from "../reading.js";
import { picture, select, switchTo } from "../state.js";
import { SEXES } from "./patients.js";

/** @typedef {{ name?: string, age?: number, sex?: string, description?: string }} Terms */

let searches = 0;
const logged = fetched(() => get("/api/searches"), 30);

/** @type {(parts: unknown[]) => string} */
const joined = (parts) => parts.filter(Boolean).join(", ");
/** @type {(age: number | null | undefined) => string | false} */
const aged = (age) => typeof age === "number" && `age ${age}`;

/**
 * @param {Terms} terms
 * @param {{ total: number, people: any[] }} found
 */
function showFound(terms, { total, people }) {
  /** @param {any} person */
  function item(person) {
    const { incident, patient } = person;
    const isHere = incident === picture().incident.id;
    const open = () => (isHere ? (dialog.close(), select("patient", patient)) : switchTo(incident, patient));
    const flags = [person.drill && "Drill", person.closed && "Closed", !person.is_exact && "Near match"];
    const words = h(
      "div",
      h("p", badge(person.triage, patient), " ", h("b", joined([person.name || "No name", person.sex, aged(person.age)]))),
      h("p", `${person.where}, since ${dated(person.since, picture().incident.zone)}`),
      h("small.below", joined([injuriesOf(person), person.note, person.address])),
      h("small", person.incident_name || incident, flags.map((flag) => flag && h("span.flag", flag))),
    );
    return h("li", words, action("Show", open, "", patient));
  }
  const cut = total > people.length ? ` These are the best ${people.length}.` : "";
  const summary = h("p", total ? `${plural(total, "person fits", "people fit")}.${cut}` : "Nobody fits, in any incident.");
  const intro = [summary, h("ol.choices", people.map(item))];
  const dialog = ask({ title: "People found", wide: true, intro, submit: () => () => findPerson(terms), confirm: "Search again" });
}

/** @param {Terms} last */
export function findPerson(last = {}) {
  const fields = {
    name: text("Name", last.name, { wide: true }),
    age: number("Age", last.age, { max: 130, step: "any" }),
    sex: choice("Sex", last.sex, SEXES, { none: "Not known" }),
    description: text("Description", last.description, { wide: true, hint: "Clothing, injuries, address, family or tag." }),
  };
  /** @param {Terms} terms */
  async function submit(terms) {
    if (Object.values(terms).every((each) => each === undefined)) throw new Error("Give at least one of these.");
    const found = await post("/api/search", terms);
    searches++;
    return () => showFound(terms, found);
  }
  ask({ title: "Find a person", intro: "In all incidents. Each search is logged.", fields, submit, confirm: "Search" });
}

export function searchLog() {
  /** @type {Record<string, (search: any) => unknown>} */
  const columns = {
    Time: (each) => dated(each.at, picture().incident.zone),
    By: (each) => each.by,
    For: ({ asked }) => (asked ? joined([asked.name, asked.sex, aged(asked.age), asked.description]) : "Erased"),
    "#Found": (each) => each.found,
  };
  const listing = (/** @type {any[]} */ rows) => pagedTable("Searches for a person", columns, rows);
  return card("Searches for a person", null, awaited(logged(searches), listing));
}
