// For the officer who loads vehicles at a site: the next loads, who is ready, and what has left.

import { h, morph } from "../../shared/dom.js";
import { clock, countdown } from "../../shared/times.js";
import { LIVING, badge, triageClass } from "../../shared/triage.js";
import { comeBack, decontaminate, free, headElsewhere, load } from "../acts.js";
import { isCutOff, nextLoads, peopleAt } from "../data/loads.js";
import { aboardOf, hospitalOf, obstacleOf } from "../data/scene.js";
import { allSites, siteAmong } from "../data/sites.js";
import { capitalised, termWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";
import { pick } from "../parts/picker.js";
import { siteMenu } from "../parts/site-menu.js";
import { tagList } from "../parts/tag-list.js";
import { openLoadingSheet } from "./loading-sheet.js";

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {import("../data/scene.js").Person} Person
 * @typedef {import("../data/loads.js").Load} Load
 * @typedef {import("../data/loads.js").Vehicle} Vehicle
 */

const [FEWEST_CARDS, MOST_LISTED] = [3, 60];

/**
 * One that sends no position is never known to be there.
 * @param {App} app
 * @param {Vehicle} vehicle
 */
const isDue = ({ session }, { is_there: isThere, due }) => isThere || Date.parse(due ?? "") < session.now() + 60_000;

/**
 * @param {string} title
 * @param {unknown[]} content
 */
const part = (title, content) =>
  content.length > 0 && h("section.stack.tight", { "data-key": title, "aria-label": title }, h("h2", title), content);

/**
 * @param {App} app
 * @param {Vehicle} vehicle
 */
function heading(app, vehicle) {
  const [{ session }, { id, type, is_there: isThere, due }] = [app, vehicle];
  const coming = due ? capitalised(countdown(due, session.now())) : "Coming";
  const when = isThere ? "Here" : isDue(app, vehicle) ? "Due" : coming;
  const kind = type && h("span.faint", termWords(type, session.vocabulary));
  return h("div.title", h("h3", id), kind, h("strong.due", { class: isThere ? "here" : null }, when));
}

/**
 * @param {App} app
 * @param {string} site
 * @param {Load} next
 */
function loadCard(app, site, { vehicle, patients, hospital, lacksBed }) {
  const { session } = app;
  const tags = patients.map((each) => each.id);
  // Without a link, the vehicle goes where the officer has said. With one, Larrey may still redirect it.
  const confirm = () => load(app, vehicle.id, tags, isCutOff(app) ? hospital : undefined);
  const trapped = patients.filter((each) => each.is_trapped).map((each) => each.id);
  const key = JSON.stringify([vehicle.id, tags, hospital]);
  return h(
    "article.card.order",
    { "data-key": key, "aria-label": `Load for ${vehicle.id}`, class: triageClass(patients[0].triage) },
    heading(app, vehicle),
    tagList(patients),
    trapped.length > 0 && h("p.news", icon("warning"), `Still trapped: ${trapped.join(", ")}`),
    h(
      "p.bound",
      hospital ? `To ${session.placeName(hospital)}` : "No hospital yet",
      lacksBed && h("small", " · no free bed"),
    ),
    h(
      "div.steps.two",
      h("button.large", { onclick: () => openLoadingSheet(app, vehicle.id, site) }, icon("scan"), "Change"),
      h("button.large", { class: isDue(app, vehicle) ? "primary" : null, onclick: confirm }, icon("check"), "Loaded"),
    ),
  );
}

/**
 * @param {App} app
 * @param {string} site
 * @param {Vehicle} vehicle
 */
function vehicleRow(app, site, vehicle) {
  const onclick = () => openLoadingSheet(app, vehicle.id, site);
  const button = h("button", { "aria-label": `Load ${vehicle.id}`, onclick }, "Load");
  return h("div.card.line", { "data-key": vehicle.id }, heading(app, vehicle), button);
}

/**
 * @param {App} app
 * @param {string} vehicle
 * @param {Person[]} riders
 */
function leftCard(app, vehicle, riders) {
  const hospital = hospitalOf(riders);
  return h(
    "article.card.order",
    { "data-key": vehicle, "aria-label": `${vehicle} has left` },
    h("p.bound", `${vehicle} ${hospital ? `to ${app.session.placeName(hospital)}` : "has no hospital yet"}`),
    tagList(riders),
    h(
      "div.buttons",
      h("button", { onclick: () => headElsewhere(app, vehicle) }, "Other hospital"),
      h("button", { onclick: () => comeBack(app, vehicle) }, "Back, empty"),
    ),
  );
}

/**
 * @param {App} app
 * @param {Person} person
 */
function unreadyRow(app, person) {
  const { id, triage } = person;
  const obstacle = obstacleOf(person, app.session.picture.incident) ?? "";
  /** @type {(label: string, act: typeof free) => HTMLElement} */
  const button = (label, act) => h("button", { "aria-label": `${label} ${id}`, onclick: () => act(app, id) }, label);
  const step = { trapped: button("Freed", free), contaminated: button("Decontaminated", decontaminate) }[obstacle];
  return h("div.card.line", { "data-key": `${id}/${obstacle}` }, badge(triage, id), h("span.faint", obstacle), step);
}

/**
 * @param {App} app
 * @param {string} site
 */
function linkWords(app, site) {
  const { lists } = app.fallback;
  const time = lists && site in lists.sites && clock(lists.at, app.session.picture.incident.zone);
  if (!isCutOff(app))
    return h("p.faint.aside", time ? `Fallback list of ${time} is kept on this phone.` : "No fallback list yet.");
  const words = time ? `by the fallback list of ${time}` : "by the last orders. There is no fallback list";
  return h("p.news", { "data-key": "offline" }, icon("warning"), `No connection: going on ${words}.`);
}

/**
 * @param {App} app
 * @param {string} site
 */
async function loadAnother(app, site) {
  const { units, fleet } = app.session.picture;
  const people = peopleAt(app, site);
  const options = Object.keys(units)
    .filter((id) => units[id].kind === "vehicle")
    .map((id) => {
      const riders = aboardOf(people, id).length;
      const kind = fleet[id] ? termWords(fleet[id].type, app.session.vocabulary) : "";
      return { id, riders, note: riders ? `${riders} aboard` : kind, isElsewhere: Number(fleet[id]?.site !== site) };
    });
  options.sort((one, other) => Math.sign(one.riders) - Math.sign(other.riders) || one.isElsewhere - other.isElsewhere);
  const vehicle = await pick("Which vehicle?", options);
  if (vehicle) await openLoadingSheet(app, vehicle, site);
}

/**
 * @param {App} app
 * @param {string} site
 */
function overview(app, site) {
  const { incident, estimates } = app.session.picture;
  const [people, loads] = [peopleAt(app, site), nextLoads(app, site)];
  const waiting = people.filter((each) => !each.is_loaded && !["black", "expectant"].includes(each.triage));
  const ready = waiting.filter((each) => !obstacleOf(each, incident));
  const held = waiting.filter((each) => obstacleOf(each, incident) === "held");
  const unready = waiting.filter((each) => !ready.includes(each) && !held.includes(each));
  const left = [...new Set(people.flatMap((each) => (each.is_loaded && each.vehicle) || []))];
  const next = loads
    .filter(({ patients }) => patients.length)
    .filter(({ vehicle }, n) => n < FEWEST_CARDS || isDue(app, vehicle));
  const others = loads.filter((each) => !next.includes(each)).map(({ vehicle }) => vehicleRow(app, site, vehicle));
  const counts = LIVING.map((triage) => badge(triage, ready.filter((each) => each.triage === triage).length));
  const rest =
    ready.length > MOST_LISTED && h("p.faint", `And ${ready.length - MOST_LISTED} less urgent, or found later.`);
  const isClear = !waiting.length && estimates[site]?.clear;
  return [
    h(
      "p.ready",
      { role: "status", "aria-label": "Ready" },
      isClear ? [icon("check"), "The site is clear"] : ["Ready", counts],
    ),
    isCutOff(app) && linkWords(app, site),
    held.length > 0 && h("p.news", { "data-key": "held" }, icon("warning"), `The commander holds ${held.length} here.`),
    part(
      "Next loads",
      next.map((each) => loadCard(app, site, each)),
    ),
    h(
      "button.large",
      { "data-key": "another", onclick: () => loadAnother(app, site) },
      icon("plus"),
      "Load another vehicle",
    ),
    part(
      "Not ready",
      unready.map((person) => unreadyRow(app, person)),
    ),
    part("Other vehicles", others),
    part(
      "Left",
      left.map((vehicle) => leftCard(app, vehicle, aboardOf(people, vehicle))),
    ),
    part("Ready to go", ready.length ? [tagList(ready.slice(0, MOST_LISTED)), rest] : []),
    !isCutOff(app) && linkWords(app, site),
  ];
}

/** @param {App} app */
export function transportPoint(app) {
  const [menu, body] = [siteMenu((site) => app.session.choose({ site })), h("div.stack")];

  function refresh() {
    const sites = allSites(app);
    const site = siteAmong(app, sites);
    menu.show(sites, site?.id);
    const hint = "Send a first report, or tag a patient, and the site appears here.";
    morph(
      body,
      site ? overview(app, site.id) : h("div.idle", icon("vehicle"), h("h2", "No site yet"), h("p.faint", hint)),
    );
  }

  return { element: h("section.transport", menu.element, body), refresh };
}
