// Where the patient lies: a scan and one tap.

import { h, reconcile, setText } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { TRIAGE, badge } from "../../shared/triage.js";
import { chartOf, stockColour } from "../data/chart.js";
import { blip } from "../devices/signal.js";
import { choice } from "../parts/choices.js";
import { icon } from "../parts/icons.js";
import { tagEntry } from "../parts/tag-entry.js";
import { madeUpTag } from "../parts/tag-numbers.js";
import { whereabouts } from "../parts/whereabouts.js";
import { colourButton, guide } from "./walk.js";

const [USUAL, RARE] = [["red", "yellow", "green", "black"], ["not breathing", "expectant"]];

export function firstTriage(app) {
  const { session, toast } = app;
  const [colours, known, place] = [h("div.colours"), h("p.known", { role: "status" }), whereabouts(app)];
  const trapped = choice("checkbox", "trapped", "yes", "Trapped");
  const noTag = h("button", { type: "button", onclick: () => entry.set((madeUp = madeUpTag("X"))) }, "No tag");
  const onEnter = () => (colours.querySelector(".stock") ?? colours).focus();
  const entry = tagEntry({ onEnter, onInput: refresh, beside: noTag, chips: app.chips });
  let madeUp;

  async function record(tag, triage, vitals = {}) {
    const report = { kind: "tag", patient: tag, phase: 1, triage, ...place.fields() };
    if (trapped.control.checked) report.trapped = true;
    if (Object.keys(vitals).length) report.vitals = vitals;
    // Cleared at once, so that a second touch cannot report the patient again.
    trapped.control.checked = false;
    entry.set("");
    // A scanner that types needs the focus, but a phone would raise its keyboard.
    if (matchMedia("(pointer: fine)").matches) entry.focus();
    const undo = await app.report(report);
    blip();
    toast.say([badge(triage), ` ${tag}`], { Details: () => app.open("Tag", { tag }), Undo: undo });
  }

  function startWalk() {
    const tag = entry.checked();
    if (!tag) return;
    if (session.vocabulary) guide(tag, session.vocabulary.triage, (triage, vitals) => record(tag, triage, vitals));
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
    const last = chartOf(app, tag).triages.at(-1);
    if (!last) return "Now tap the colour.";
    const time = clock(last.at, session.picture.incident.zone);
    return `Already triaged ${TRIAGE[last.triage].word.toLowerCase()} at ${time}.`;
  }

  function refresh() {
    const stock = stockColour(session.picture, entry.text);
    reconcile(colours, [...USUAL, ...RARE].map((id) => ({ id, isStock: id === stock })), button);
    setText(known, knownWords(entry.text));
    place.refresh();
  }

  Object.assign(colours, { tabIndex: -1, role: "group", ariaLabel: "Category" });
  const walk = h("button", { onclick: startWalk }, icon("steps"), "Guide me");
  const extras = h("div.buttons.beside-colours", walk, trapped);
  const element = h("section", entry.element, known, colours, extras, place.element);
  return { element, refresh, open: ({ tag }) => tag && entry.set(tag) };
}
