// Where the patient lies: a scan and one tap.

import { h, reconcile, setText } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { chartOf, stockColour } from "../data/chart.js";
import { blip } from "../devices/signal.js";
import { choice } from "../parts/choices.js";
import { icon } from "../parts/icons.js";
import { lookalike, mayReplace, outranked, triagedWords } from "../parts/known-tag.js";
import { tagEntry } from "../parts/tag-entry.js";
import { madeUpTag } from "../parts/tag-numbers.js";
import { whereabouts } from "../parts/whereabouts.js";
import { tell } from "../reporting.js";
import { colourButton, guide } from "./walk.js";

const [USUAL, RARE] = [["red", "yellow", "green", "black"], ["not breathing", "expectant"]];

export function firstTriage(app) {
  const { session, toast } = app;
  const [colours, known, place] = [h("div.colours"), h("p.known", { role: "status" }), whereabouts(app)];
  const trapped = choice("checkbox", "trapped", "yes", "Trapped");
  const noTag = h("button", { type: "button", onclick: () => entry.set((madeUp = madeUpTag("X"))) }, "No tag");
  const onEnter = () => (colours.querySelector(".stock") ?? colours).focus();
  const entry = tagEntry({ onEnter, onInput: refresh, beside: noTag, chips: app.chips });
  const alike = () => lookalike(session.picture.triaged, entry.text);
  const useAlike = h("button", { type: "button", hidden: true, onclick: () => entry.set(alike()) });
  let madeUp;

  async function record(tag, triage, findings = {}) {
    const [earlier, { zone }] = [session.picture.triaged[tag], session.picture.incident];
    const isOthers = earlier?.reports.some((id) => !app.outbox.entries.some((each) => each.id === id));
    if (isOthers && !(await mayReplace(tag, triage, earlier, zone))) return;
    const seen = earlier?.reports ?? [];
    const report = { kind: "tag", patient: tag, phase: 1, triage, seen, ...findings, ...place.fields() };
    if (trapped.control.checked) report.trapped = true;
    // Cleared at once, so that a second touch cannot report the patient again.
    trapped.control.checked = false;
    entry.set("");
    // A scanner that types needs the focus, but a phone would raise its keyboard.
    if (matchMedia("(pointer: fine)").matches) entry.focus();
    const actions = { Details: () => app.open("Tag", { tag }) };
    await tell(app, [badge(triage), ` ${tag}`], [report], { actions, contrary: () => outranked(app, tag, triage) });
    blip();
  }

  function startWalk() {
    const tag = entry.checked();
    if (!tag) return;
    if (session.vocabulary) guide(tag, session.vocabulary.triage, (triage, found) => record(tag, triage, found));
    else toast.warn("The questions have not reached this device yet. Choose the colour yourself.");
  }

  function button({ id, isStock }) {
    const onclick = () => entry.checked() && record(entry.text, id);
    const drawn = colourButton(id, { onclick }, isStock ? "✓ This tag's colour" : undefined);
    drawn.classList.toggle("stock", isStock);
    drawn.classList.toggle("rare", RARE.includes(id));
    return drawn;
  }

  function knownWords(tag) {
    if (!tag) return "Scan the tag, then tap the colour.";
    if (tag === madeUp) return "Write this number on the patient.";
    const [{ triage, triages }, { triaged, incident }] = [chartOf(app, tag), session.picture];
    if (triages.length) return triagedWords({ ...triaged[tag], triage, at: triages.at(-1).at }, incident.zone);
    return alike() ? `There is already a tag ${alike()}. Is this that one?` : "Now tap the colour.";
  }

  function refresh() {
    const stock = stockColour(session.picture, entry.text);
    reconcile(colours, [...USUAL, ...RARE].map((id) => ({ id, isStock: id === stock })), button);
    setText(known, knownWords(entry.text));
    const other = alike();
    known.classList.toggle("in-use", Boolean(other) || entry.text in session.picture.triaged);
    useAlike.hidden = !other;
    setText(useAlike, other ? `Use ${other}` : "");
    place.refresh();
  }

  Object.assign(colours, { tabIndex: -1, role: "group", ariaLabel: "Category" });
  const walk = h("button", { onclick: startWalk }, icon("steps"), "Guide me");
  const extras = h("div.buttons.beside-colours", walk, trapped);
  const element = h("section.triage", entry.element, extras, known, useAlike, colours, place.element);
  return { element, refresh, open: ({ tag }) => tag && entry.set(tag) };
}
