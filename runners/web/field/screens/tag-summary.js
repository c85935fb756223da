// The head of an open tag: who it is, where they are bound, what has been done, and what became of them.

import { h, reconcile } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { STAGES, badge } from "../../shared/triage.js";
import { decontaminate, free, joinFamily, load } from "../acts.js";
import { peopleOf } from "../data/scene.js";
import { conditions, course, personWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";
import { tell } from "../reporting.js";

function sourceWords({ server, chip }, { link, picture }) {
  const others = chip ? "the chip and this device" : "this device";
  if (!server) return link.state === "live" ? "Asking the server…" : `No connection: only what ${others} can tell.`;
  if (link.state !== "live") return `No connection: as of ${clock(server.asked, picture.incident.zone)}.`;
  return server.told.id ? "" : "The server does not know this tag yet.";
}

function doubtWords({ doubts = [], disputed = {} }) {
  const values = Object.entries(disputed).map(([name, each]) => `Reports disagree on the ${name}: ${each.join(" or ")}.`);
  const category = doubts.some((each) => each !== "findings") && "The category is in doubt. Choose one and save.";
  return [category, ...values].filter(Boolean).join(" ");
}

export function tagSummary(app, onClose) {
  const { session } = app;
  const element = h("div.summary", { tabindex: -1 });

  function steps({ id, stage }, { person, relative }) {
    const button = (label, onclick, look) => h("button", { class: look, onclick }, label);
    const step = (label, fields) =>
      button(label, () => tell(app, `${id}: ${label}`, [{ kind: "progress", patient: id, ...fields }]));
    const family = relative && button(`Same family as ${relative}`, () => joinFamily(app, id, relative));
    if (["arrived", "handed_over", "merged"].includes(stage)) return null;
    if (stage === "left" || person?.is_loaded) return step("Back on scene", { stage: "found" });
    return [
      person?.is_trapped && button("Freed", () => free(app, id), "primary"),
      person?.is_contaminated && button("Decontaminated", () => decontaminate(app, id), "primary"),
      family,
      step("Treated", { stage: "treated" }),
      session.unitKind === "vehicle" && button(`Loaded into ${session.unit}`, () => load(app, session.unit, [id])),
      step("Left on their own", { stage: "left" }),
    ];
  }

  /** The patient as the scene has them, the rest of their family, and who else may belong to it. */
  function kinOf(id, relative) {
    const people = peopleOf(app);
    const person = people.get(id);
    const family = [...people.values()].filter((each) => each !== person && each.group && each.group === person?.group);
    const isOffered = person && people.has(relative) && !family.includes(people.get(relative));
    return { person, family: family.map((each) => each.id), relative: isOffered ? relative : null };
  }

  function draw({ chart, source, changed, kin }) {
    const { zone } = session.picture.incident;
    const close = h("button.quiet.square", { "aria-label": "Close this tag", onclick: onClose }, icon("cross"));
    const way = [STAGES[chart.stage], chart.vehicle, chart.hospital && `to ${session.placeName(chart.hospital)}`];
    return h(
      "div.card.part",
      h("div.title", h("h2", chart.id), badge(chart.triage), close),
      personWords(chart) && h("p.person", personWords(chart)),
      chart.stage && h("p", way.filter(Boolean).join(" · ")),
      conditions({ ...chart, freed: kin.person ? !kin.person.is_trapped : chart.freed }, session.vocabulary),
      kin.family.length > 0 && h("p", `Family: with ${kin.family.join(", ")}`),
      chart.note && h("p", `Note: ${chart.note}`),
      changed.length > 0 && h("p.problem", `Changed since you began: ${changed.join(", ")}. Saving keeps theirs too.`),
      doubtWords(chart) && h("p.problem", doubtWords(chart)),
      course(chart, zone),
      source && h("p.faint", source),
      h("div.buttons", steps(chart, kin)),
    );
  }

  const show = (chart, sources, changed) => {
    const [source, kin] = [sourceWords(sources, session), kinOf(chart.id, sources.relative)];
    reconcile(element, [{ id: "", chart, changed, source, kin }], draw);
  };
  return { element, show };
}
