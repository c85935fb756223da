// The head of an open tag: who it is, where they are bound, what has been done, and what became of them.

import { h, reconcile } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { STAGES, badge } from "../../shared/triage.js";
import { conditions, course, personWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";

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
  const { session, toast } = app;
  const element = h("div.summary", { tabindex: -1 });

  function steps({ id, stage }) {
    const step = (label, fields) => {
      const onclick = async () => {
        const undo = await app.report({ kind: "progress", patient: id, ...fields });
        toast.say(`${id}: ${label}`, { Undo: undo });
      };
      return h("button", { onclick }, label);
    };
    if (["arrived", "handed_over", "merged"].includes(stage)) return null;
    if (["left", "loaded"].includes(stage)) return step("Back on scene", { stage: "found" });
    return [
      step("Treated", { stage: "treated" }),
      session.unitKind === "vehicle" && step(`Loaded into ${session.unit}`, { stage: "loaded", vehicle: session.unit }),
      step("Left on their own", { stage: "left" }),
    ];
  }

  function draw({ chart, source, changed }) {
    const { zone } = session.picture.incident;
    const close = h("button.quiet.square", { "aria-label": "Close this tag", onclick: onClose }, icon("cross"));
    const way = [STAGES[chart.stage], chart.vehicle, chart.hospital && `to ${session.placeName(chart.hospital)}`];
    return h(
      "div.card.part",
      h("div.title", h("h2", chart.id), badge(chart.triage), close),
      personWords(chart) && h("p.person", personWords(chart)),
      chart.stage && h("p", way.filter(Boolean).join(" · ")),
      conditions(chart, session.vocabulary),
      chart.note && h("p", `Note: ${chart.note}`),
      changed.length > 0 && h("p.problem", `Changed since you began: ${changed.join(", ")}. Saving keeps theirs too.`),
      doubtWords(chart) && h("p.problem", doubtWords(chart)),
      course(chart, zone),
      source && h("p.faint", source),
      h("div.buttons", steps(chart)),
    );
  }

  const show = (chart, sources, changed) =>
    reconcile(element, [{ id: "", chart, changed, source: sourceWords(sources, session) }], draw);
  return { element, show };
}
