// In the treatment area: the whole tag, read from wherever it can be had, and added to.

import { call, pathOf } from "../../shared/api.js";
import { h, reconcile } from "../../shared/dom.js";
import { TRIAGE, badge } from "../../shared/triage.js";
import { FIELDS, chartOf } from "../data/chart.js";
import { edited, isOvertaken, outdated, seenBy } from "../data/draft.js";
import { copies } from "../data/storage.js";
import { Chips } from "../devices/chips.js";
import { openDialog } from "../parts/dialog.js";
import { icon } from "../parts/icons.js";
import { outranked } from "../parts/known-tag.js";
import { tagEntry } from "../parts/tag-entry.js";
import { whereabouts } from "../parts/whereabouts.js";
import { tell } from "../reporting.js";
import { fieldsOf, tagForm } from "./tag-form.js";
import { tagSummary } from "./tag-summary.js";

const [PATIENCE_MS, ASK_AGAIN_MS, RECENT] = [8000, 5000, 12];

export function secondTriage(app) {
  const { session, outbox, toast } = app;
  /** The `tag` that is open, its `draft`, its `chip`, a possible `relative`, and what the `server` told. */
  let current = null;
  let opened = null;
  const entry = tagEntry({ onEnter: (tag) => open({ tag }), beside: h("button", "Open"), chips: app.chips });
  const [recent, summary, place] = [h("div.recent"), tagSummary(app, close), whereabouts(app)];
  const write = h("button.large", { type: "button", onclick: writeChip }, icon("chip"), "Write NFC");
  const buttons = [Chips.isAvailable && write, h("button.primary.large", "Save")];
  const form = tagForm({ onEdit: edit, onSubmit: save }, buttons);
  const finding = h("div.stack", entry.element, recent);
  const editing = h("div.stack", summary.element, form.element);
  const draftKey = (tag) => ["draft", session.incident, tag];
  const chart = () => chartOf(app, current.tag, current);

  async function open({ tag, chip = null, draft = {} }) {
    if (!tag) return;
    const relative = lastBeside(tag);
    const saved = await copies.get(draftKey(tag));
    current = { tag, chip, incident: session.incident, draft: { ...saved, ...draft }, server: null, tried: 0 };
    current.relative = relative;
    opened = { tag, turn: Date.now() };
    entry.set("");
    form.element.reset();
    refresh();
    summary.element.focus();
  }

  /** The other tag that this device has dealt with last, since a family is seen to one after the other. */
  function lastBeside(tag) {
    const reported = outbox.standing(session.incident).filter(({ report }) => report.kind === "tag");
    const dealt = [...reported.map(({ report, turn }) => ({ tag: report.patient, turn })), opened];
    return dealt.filter((each) => each && each.tag !== tag).sort((one, other) => one.turn - other.turn).at(-1)?.tag;
  }

  function close() {
    current = null;
    refresh();
  }

  async function ask(asking) {
    const asked = Date.now();
    asking.tried = Infinity;
    try {
      const path = pathOf(session.incident, "patients", asking.tag);
      asking.server = { asked, told: await call("GET", path, { signal: AbortSignal.timeout(PATIENCE_MS) }) };
    } catch (error) {
      if (error.status === 404) asking.server = { asked, told: {} };
    }
    asking.tried = Date.now();
    refresh();
  }

  function edit(name, value) {
    current.draft = edited(current.draft, chart(), name, value);
    copies.put(draftKey(current.tag), current.draft);
    refresh();
  }

  /** Gives whether there was anything to save. */
  async function report() {
    const [saving, before] = [current, chart()];
    const fields = fieldsOf(saving.draft, before);
    if (!Object.keys(fields).length) return false;
    // In a moving ambulance, the device's position is not where the patient is to be fetched.
    const isOnScene = [undefined, "found", "treated", "assigned"].includes(before.stage);
    const position = isOnScene && (app.locator.fix || !before.stage) ? place.fields() : {};
    // Without the whole tag, the phone has shown only the colour, and can replace only that.
    const isOnlyColour = !before.reports && !FIELDS.some((name) => name in saving.draft);
    const isCurrent = !outdated(saving.draft, before).length;
    const ofColour = isOnlyColour && isCurrent && !saving.server && session.picture.triaged[saving.tag]?.reports;
    const seen = ofColour || seenBy(saving.draft, before);
    saving.draft = {};
    const tagging = { kind: "tag", patient: saving.tag, phase: 2, seen, ...fields, ...position };
    await tell(app, `${saving.tag} saved`, [tagging], { contrary: () => outranked(app, saving.tag, fields.triage) });
    await copies.remove(draftKey(saving.tag));
    return true;
  }

  async function save() {
    if (await report()) summary.element.focus();
    else toast.say("Nothing has changed.");
  }

  async function writeChip() {
    if (!form.element.reportValidity()) return;
    await report();
    const [waiting, written] = [new AbortController(), chart()];
    const dialog = openDialog(`Write ${written.id}`, h("p", "Hold the patient's chip to the back of the phone."));
    dialog.addEventListener("close", () => waiting.abort());
    try {
      const { lacks } = await app.chips.write(written, waiting.signal);
      if (lacks) toast.warn(`The chip did not take the whole tag. It lacks ${lacks}.`);
      else toast.say(`${written.id} is on the chip`);
    } catch (error) {
      if (!waiting.signal.aborted) toast.warn(error.message);
    }
    dialog.close();
  }

  function showRecent() {
    const tagged = outbox.standing(session.incident).filter(({ report }) => report.kind === "tag");
    const tags = [...new Set(tagged.reverse().map(({ report }) => report.patient))].slice(0, RECENT);
    const rows = tags.map((id) => chartOf(app, id)).map(({ id, triage, name }) => ({ id, triage, name }));
    reconcile(recent, rows.length ? [{ id: "" }, ...rows] : [], ({ id, triage, name }) =>
      id
        ? h("button", { onclick: () => open({ tag: id }) }, h("strong", id), h("span.faint", name), badge(triage))
        : h("h2", "Last on this device"),
    );
  }

  function dropOvertaken(shown) {
    const { triage, ...rest } = current.draft;
    copies.put(draftKey(current.tag), (current.draft = rest));
    const [now, drafted] = [shown.triage, triage].map((each) => TRIAGE[each].word.toLowerCase());
    toast.warn(`${current.tag} has since been triaged ${now}. Your unsaved ${drafted} is dropped.`);
  }

  function refresh() {
    if (current?.incident !== session.incident) current = null;
    [finding.hidden, editing.hidden] = [Boolean(current), !current];
    if (!current) return showRecent();
    if (session.link.state === "live" && Date.now() - current.tried > ASK_AGAIN_MS) ask(current);
    const shown = chart();
    if (isOvertaken(current.draft, shown) && current.server) dropOvertaken(shown);
    const changed = shown.reports ? outdated(current.draft, shown).filter((name) => current.draft.bases?.[name]) : [];
    summary.show(shown, current, changed);
    form.show(shown, current.draft, session.vocabulary);
  }

  return { element: h("section", finding, editing), refresh, open };
}
