// Scans patients into a vehicle, one or twenty. It warns and never refuses: the loading is a fact.

import { h, morph } from "../../shared/dom.js";
import { LIVING, TRIAGE, badge, triageClass } from "../../shared/triage.js";
import { chooseHospital, load } from "../acts.js";
import { stockColour } from "../data/chart.js";
import { needsOf, tallyOf } from "../data/fallback.js";
import { isCutOff, misfitOf, peopleAt, proposedFor, vehicleOf } from "../data/loads.js";
import { aboardOf, hospitalOf, mostUrgentFirst, obstacleOf, peopleOf } from "../data/scene.js";
import { copies } from "../data/storage.js";
import { openDialog } from "../parts/dialog.js";
import { capitalised } from "../parts/findings.js";
import { icon } from "../parts/icons.js";
import { lookalike } from "../parts/known-tag.js";
import { tagEntry } from "../parts/tag-entry.js";
import { madeUpTag } from "../parts/tag-numbers.js";

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {import("../data/scene.js").Person} Person
 * @typedef {object} Draft
 * @property {string[]} tags
 * @property {[string, string][]} colours Of the tags whose colour the device had not been told.
 * @property {string[]} needs Those that the officer has added for the most urgent patient.
 * @property {string} [hospital]
 */

const [KEPT_MS, MOST_OFFERED] = [15 * 60_000, 24];

/**
 * @param {App} app
 * @param {Person} person
 */
function doubtOf({ session }, person) {
  const { triaged, incident } = session.picture;
  if (person.is_loaded) return `reported in ${person.vehicle}`;
  if (triaged[person.id]?.stage)
    return triaged[person.id].stage === "left" ? "reported as left" : "reported in hospital";
  const obstacle = obstacleOf(person, incident);
  return obstacle === person.triage ? "" : obstacle;
}

/**
 * With no link, where the vehicle is to go, unless the user has chosen.
 * @param {App} app
 * @param {string} site
 * @param {Person[]} riders The most urgent first.
 * @param {string[]} needs
 */
function advised(app, site, riders, needs) {
  const [first] = riders;
  if (!first || !isCutOff(app)) return undefined;
  const entry = first.is_loaded ? undefined : tallyOf(app, site).next(first, [...needsOf(app, first.id), ...needs]);
  return (
    entry?.hospital ?? hospitalOf(riders) ?? hospitalOf(peopleAt(app, site).filter(isOrderedInto(app.session.unit)))
  );
}

/** @type {(vehicle: string) => (person: Person) => boolean} */
const isOrderedInto = (vehicle) => (person) => person.vehicle === vehicle;

/**
 * @param {App} app
 * @param {string} vehicle
 * @param {string} site
 */
export async function openLoadingSheet(app, vehicle, site) {
  const { session, outbox } = app;
  const key = ["load", session.incident, vehicle];
  const kept = await copies.get(key);
  /** @type {Draft} */
  let draft = kept && Date.now() - kept.at < KEPT_MS ? kept.draft : { tags: [], colours: [], needs: [] };
  const [body, foot] = [h("div.stack"), h("div.stack.sheet-foot")];
  const noTag = h("button", { type: "button", onclick: () => add(madeUpTag("X")) }, "No tag");
  const onEnter = (/** @type {string} */ tag) => (entry.set(""), add(tag));
  const entry = tagEntry({ onEnter, beside: noTag, chips: app.chips, takesMany: true });

  /** @param {Partial<Draft>} change */
  function edit(change) {
    draft = { ...draft, ...change };
    copies.put(key, { at: Date.now(), draft });
    refresh();
  }

  /** @param {string[]} tags */
  function add(...tags) {
    const [people, { triaged }] = [peopleOf(app), session.picture];
    const meant = tags.map((tag) => (people.has(tag) ? tag : (lookalike(triaged, tag) ?? tag)));
    edit({ tags: [...new Set([...draft.tags, ...meant])] });
    return `${meant.at(-1)} is in: ${draft.tags.length} so far.`;
  }

  function contents() {
    const [people, { picture }, colours] = [peopleOf(app), session, new Map(draft.colours)];
    const aboard = aboardOf(people.values(), vehicle);
    /** @type {Person[]} */
    const added = draft.tags
      .filter((id) => !aboard.some((each) => each.id === id))
      .map((id) => {
        const known = people.get(id) ?? { id, triage: picture.triaged[id]?.triage ?? stockColour(picture, id) };
        return { ...known, triage: colours.get(id) ?? known.triage ?? "untriaged" };
      });
    const riders = [...aboard, ...added].sort(mostUrgentFirst);
    return { aboard, added, riders, hospital: draft.hospital ?? advised(app, site, riders, draft.needs) };
  }

  async function finish() {
    // A number that was typed and not entered is meant too.
    if (entry.text) return entry.checked() && onEnter(entry.text);
    const { added, hospital } = contents();
    const place = site in session.picture.sites ? { site } : app.locator.fix;
    const triages = draft.colours
      .filter(([patient]) => added.some((each) => each.id === patient))
      .map(([patient, triage]) => ({ kind: "tag", patient, phase: 2, triage, seen: [], ...place }));
    dialog.close();
    await load(
      app,
      vehicle,
      added.map((each) => each.id),
      hospital,
      triages,
    );
    await copies.remove(key);
  }

  /** @param {Person} person */
  function row(person) {
    const { id, triage } = person;
    const onclick = () =>
      edit({ tags: draft.tags.filter((tag) => tag !== id), colours: draft.colours.filter(([tag]) => tag !== id) });
    const out = h("button.quiet.square", { "aria-label": `Take out ${id}`, onclick }, icon("cross"));
    return h("li", { "data-key": id }, badge(triage), h("strong", id), h("span.doubt", doubtOf(app, person)), out);
  }

  /** @param {Person[]} unknown */
  function colouring(unknown) {
    const buttons = LIVING.map((triage) => {
      const onclick = () => edit({ colours: [...draft.colours, ...unknown.map(({ id }) => pair(id, triage))] });
      return h("button.filled", { class: triageClass(triage), onclick }, Object(TRIAGE)[triage].word);
    });
    const words = `Colour of ${unknown.length > 1 ? `the ${unknown.length} untriaged` : unknown[0].id}, if you know it`;
    return h("div.stack.tight", { "data-key": "colours" }, h("p", words), h("div.buttons", buttons));
  }

  /** @param {Person} first */
  function needs(first) {
    const toggles = Object.entries(app.fallback.lists?.needs ?? {}).map(([need, label]) => {
      const isOn = draft.needs.includes(need);
      const onclick = () =>
        edit({ needs: isOn ? draft.needs.filter((each) => each !== need) : [...draft.needs, need] });
      return h("button", { "aria-pressed": isOn, onclick }, capitalised(label));
    });
    const words = `Does any of these apply to ${first.id}?`;
    return (
      toggles.length > 0 && h("div.stack.tight", { "data-key": "needs" }, h("p", words), h("div.buttons", toggles))
    );
  }

  /** @param {Person[]} added */
  function offers(added) {
    const isLeft = (/** @type {Person} */ each) => !each.is_loaded && !draft.tags.includes(each.id);
    const proposed = added.length ? [] : proposedFor(app, site, vehicle).map((each) => each.id);
    const ready = peopleAt(app, site).filter((each) => isLeft(each) && !obstacleOf(each, session.picture.incident));
    const fitting = ready.filter((each) => !misfitOf(vehicleOf(app, vehicle), [each])).slice(0, MOST_OFFERED);
    const buttons = fitting.map(({ id, triage }) =>
      h("button", { "data-key": id, "aria-label": `Add ${id}`, onclick: () => add(id) }, badge(triage, id)),
    );
    const all = `Add ${proposed.length > 1 ? `the ${proposed.length}` : proposed[0]} as planned`;
    return [
      proposed.length > 0 && h("button.large", { "data-key": all, onclick: () => add(...proposed) }, icon("plus"), all),
      buttons.length > 0 &&
        h("details.riders", { "data-key": "ready" }, h("summary", "Choose from those ready"), h("div.tags", buttons)),
    ];
  }

  function refresh() {
    const { aboard, added, riders, hospital } = contents();
    const unknown = added.filter((each) => each.triage === "untriaged");
    const isUnplanned = isCutOff(app) && riders[0] && !riders[0].hospital && riders[0].triage !== "green";
    morph(
      body,
      aboard.length > 0 && h("p.news", { "data-key": "aboard" }, icon("warning"), `${aboard.length} aboard already`),
      unknown.length > 0 && colouring(unknown),
      isUnplanned && !unknown.length && needs(riders[0]),
      offers(added),
      added.length > 0 && h("ul.scanned", { "aria-label": "Going in" }, added.map(row).reverse()),
    );
    const choose = async () => edit({ hospital: (await chooseHospital(app, "To which hospital?")) ?? draft.hospital });
    const undecided = isCutOff(app) ? "No hospital yet" : "Larrey chooses the hospital";
    const where = hospital ? `To ${session.placeName(hospital)}` : undecided;
    const misfit = misfitOf(vehicleOf(app, vehicle), riders);
    morph(
      foot,
      misfit && h("p.problem", { "data-key": "misfit" }, misfit),
      h("div.title", h("strong", where), h("button", { onclick: choose }, "Hospital…")),
      h(
        "button.primary.large",
        { disabled: !added.length, onclick: finish },
        `Loaded${added.length ? `: ${added.length}` : ""}`,
      ),
    );
  }

  const dialog = openDialog(`Load ${vehicle}`, entry.element, body, foot);
  dialog.classList.add("sheet");
  const open = new AbortController();
  for (const source of [session, outbox]) source.addEventListener("change", refresh, { signal: open.signal });
  app.takeTag = add;
  dialog.addEventListener("close", () => (open.abort(), (app.takeTag = null)));
  refresh();
}

/** @type {(tag: string, triage: string) => [string, string]} */
const pair = (tag, triage) => [tag, triage];
