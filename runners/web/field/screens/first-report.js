// The first report from a site, as M/ETHANE. The counts come first, since they alone set vehicles moving.

import { h, morph, reconcile, setText } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { LIVING, badge } from "../../shared/triage.js";
import { allSites, kmBetween, siteAmong } from "../data/sites.js";
import { copies } from "../data/storage.js";
import { unseen } from "../data/unseen.js";
import { choice, field } from "../parts/choices.js";
import { counter } from "../parts/counter.js";
import { siteMenu } from "../parts/site-menu.js";
import { madeUpTag } from "../parts/tag-numbers.js";
import { tell } from "../reporting.js";

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {Record<string, any>} Estimate
 */

/** The answers that are tapped. Each field holds those that are chosen, as one text. */
const TAPPED = {
  incident_type: ["Road crash", "Rail crash", "Fire", "Explosion", "Collapse", "Violence", "Chemical"],
  hazards: ["None seen", "Fire", "Fuel", "Traffic", "Chemical", "Collapse", "Electricity", "Attacker"],
  emergency_services: ["Ambulance", "Fire", "Police", "Rescue", "Hazmat"],
};
const TYPED = ["exact_location", "access"];
const NEW = { id: "", name: "A new site, where I stand" };
const FARTHEST_KM = 2;

/**
 * @param {string | undefined} text
 * @returns {string[]}
 */
const answersIn = (text) => (text ? text.split(", ") : []);

/**
 * With those that this device has added.
 * @param {App} app
 * @returns {import("../data/sites.js").Place[]}
 */
function sitesOf(app) {
  const added = unseen(app).flatMap((report) => (report.kind === "site" ? [report.record] : []));
  return [...new Map([...allSites(app), ...added].map((site) => [site.id, site])).values()];
}

/**
 * @param {App} app
 * @param {string} site
 * @returns {Estimate | undefined}
 */
const lastOf = (app, site) =>
  unseen(app).findLast((report) => report.kind === "estimate" && report.site === site) ??
  app.session.picture.estimates[site];

/** @param {App} app */
export function firstReport(app) {
  const { session, locator } = app;
  /** @type {Estimate} What the user has touched, which nothing that arrives overwrites. */
  let draft = {};
  /** @type {string | undefined} */
  let draftKey;
  let wantsNew = false;

  const menu = siteMenu((id) => ((wantsNew = !id), session.choose({ site: id || null })));
  const counters = LIVING.map((triage) => {
    const onEdit = (/** @type {string} */ value) => edit({ [triage]: value });
    return counter({ label: badge(triage), name: `Number of ${triage}`, things: triage, onEdit, leap: 5 });
  });
  const groups = Object.fromEntries(Object.keys(TAPPED).map((name) => [name, h("div.options")]));
  const [sent, problem, found] = [
    h("p.faint", { role: "status" }),
    h("p.problem", { role: "alert" }),
    h("div.buttons"),
  ];

  function site() {
    const nearest = siteAmong(app, sitesOf(app));
    const isFar =
      nearest && locator.fix && nearest.id !== session.choices.site && kmBetween(locator.fix, nearest) > FARTHEST_KM;
    return wantsNew || isFar || !nearest ? NEW.id : nearest.id;
  }

  /** @returns {Estimate} */
  const values = () => ({ ...lastOf(app, site()), ...draft });

  /** @param {Estimate} change */
  function edit(change) {
    draft = { ...draft, ...change };
    copies.put(draftKey, draft);
    setText(problem, "");
    refresh();
  }

  /** @param {{ target: HTMLInputElement }} event */
  function oninput({ target: { name, value, checked } }) {
    if (name in TAPPED) edit({ [name]: new FormData(form).getAll(name).join(", ") });
    else if (name) edit({ [name]: name === "major_incident" ? checked : value });
  }

  /**
   * A report replaces the last, so it repeats all that is not changed.
   * @param {string} words
   * @param {boolean} [clear]
   */
  async function send(words, clear) {
    const [given, { fix }] = [values(), locator];
    /** @type {import("../reporting.js").Report[]} */
    const reports = [];
    let id = site();
    if (!id && !fix)
      return setText(problem, "A new site needs this phone's position. Choose a site, or report by radio.");
    if (!id && fix) {
      id = madeUpTag("site");
      const name = given.exact_location?.trim().slice(0, 60) || `Site at ${fix.lat.toFixed(4)}, ${fix.lon.toFixed(4)}`;
      reports.push({ kind: "site", record: { id, name, lat: fix.lat, lon: fix.lon } });
    } else if (id in session.picture.found_sites && !unseen(app).some((report) => report.record?.id === id)) {
      reports.push({ kind: "site", record: session.picture.found_sites[id] });
    }
    const texts = [...TYPED, ...Object.keys(TAPPED)].map((name) => [name, given[name]?.trim() || undefined]);
    const counts = LIVING.map((triage) => [triage, Number(given[triage] ?? 0)]);
    // New counts say that the search goes on.
    const isClear = clear ?? (Boolean(given.clear) && !LIVING.some((triage) => triage in draft));
    const fields = { ...Object.fromEntries([...texts, ...counts]), major_incident: given.major_incident };
    reports.push({ kind: "estimate", site: id, ...fields, clear: isClear });
    const key = draftKey;
    await tell(app, words, reports);
    [draft, wantsNew] = [{}, false];
    await Promise.all([copies.remove(key), session.choose({ site: id })]);
  }

  function followSubject() {
    const key = JSON.stringify(["report", session.incident]);
    if (key === draftKey) return;
    // What was entered before any incident was open belongs to the first.
    if (draftKey !== JSON.stringify(["report", undefined])) draft = {};
    draftKey = key;
    copies
      .get(key)
      .then((/** @type {Estimate | undefined} */ kept) => kept && key === draftKey && edit({ ...kept, ...draft }));
  }

  /**
   * It is off while there are changes, or it would be taken for the way to send the counts above it.
   * @param {boolean | undefined} isClear
   */
  function clearButton(isClear) {
    const label = isClear ? "Search again" : "Site clear: all are found";
    const onclick = () => send(isClear ? "The search goes on" : "All are found", !isClear);
    return h("button", { type: "button", "data-key": label, disabled: Object.keys(draft).length > 0, onclick }, label);
  }

  function refresh() {
    followSubject();
    const [last, shown] = [lastOf(app, site()), values()];
    menu.show([...sitesOf(app), NEW], site());
    counters.forEach(({ input }, n) => {
      const value = `${shown[LIVING[n]] ?? 0}`;
      if (input.value !== value) input.value = value;
    });
    for (const [name, usual] of Object.entries(TAPPED)) {
      const options = [...new Set([...usual, ...answersIn(last?.[name]), ...answersIn(shown[name])])].map((id) => ({
        id,
      }));
      reconcile(groups[name], options, (/** @type {{ id: string }} */ { id }) => choice("checkbox", name, id, id));
      for (const box of groups[name].querySelectorAll("input"))
        box.checked = answersIn(shown[name]).includes(box.value);
    }
    for (const name of TYPED)
      if (form.elements[name].value !== (shown[name] ?? "")) form.elements[name].value = shown[name] ?? "";
    form.elements.major_incident.checked = Boolean(shown.major_incident);
    const when = last?.at ? `Last report at ${clock(last.at, session.picture.incident.zone)}.` : "";
    setText(sent, Object.keys(draft).length ? "Changes not sent yet." : when);
    morph(found, site() && (last || Object.keys(session.picture.triaged).length > 0) && clearButton(last?.clear));
  }

  /** @type {(letter: string, words: string) => unknown[]} */
  const lettered = (letter, words) => [h("span", h("b.letter", { "aria-hidden": true }, letter), words)];
  /** @type {(letter: string, words: string, name: string) => HTMLElement} */
  const group = (letter, words, name) => h("fieldset.choices", h("legend", lettered(letter, words)), groups[name]);
  const onsubmit = (/** @type {Event} */ event) => (event.preventDefault(), send("Site report"));
  const form = h(
    "form.stack.report",
    { oninput, onsubmit },
    h(
      "div.card.part",
      h(
        "div",
        h("h2", lettered("N", "Number of casualties")),
        h("p.faint", "A rough count, with those tagged or gone."),
      ),
      counters.map((each) => each.element),
      found,
    ),
    h(
      "div.card.part",
      choice("checkbox", "major_incident", "yes", lettered("M", "Major incident declared")),
      field(lettered("E", "Exact location"), { name: "exact_location", maxlength: 2000 }),
      group("T", "Type", "incident_type"),
      group("H", "Hazards", "hazards"),
      field(lettered("A", "Access"), { name: "access", maxlength: 2000 }),
      group("E", "Emergency services needed", "emergency_services"),
    ),
    h("div.stack.tight.saving", problem, sent, h("button.primary.large", "Send report")),
  );
  return { element: h("section", menu.element, form), refresh };
}
