// One task of a responder.

import { h } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { badge, triageClass } from "../../shared/triage.js";
import { capitalised, conditions } from "../parts/findings.js";
import { icon } from "../parts/icons.js";
import { tell } from "../reporting.js";

const TASKS = {
  locate: "Find",
  free: "Free",
  sieve: "Triage",
  treat: "Treat",
  move: "Carry out",
  sort: "Second triage of",
  move_to_loading: "Take to loading:",
};

export const taskWords = (kind) => TASKS[kind] ?? capitalised(kind.replaceAll("_", " "));

export function taskCard(app, { task, patient, bearing, isNext }) {
  const { session } = app;
  const [site, start] = [session.placeName(task.site), clock(task.start, session.picture.incident.zone)];
  const when = h("p.when", isNext ? "Next" : `Then, about ${start}`);
  const key = { "data-key": `${task.kind}/${task.patients}/${task.site}` };
  if (!patient) return h("article.card.order", key, when, h("h2", `Go to ${site}`), h("p.faint", bearing));

  const title = `${taskWords(task.kind)} ${patient.id}`;
  // A patient without a site stands in for one.
  const place = [task.zone && capitalised(task.zone), task.site in session.picture.sites && site, bearing];
  const finish = () => tell(app, `Done: ${title}`, [{ kind: "task_done", patient: patient.id, task: task.kind }]);
  return h(
    "article.card.order",
    { ...key, "aria-label": title, class: triageClass(patient.triage) },
    when,
    h("div.title", h("h2", title), badge(patient.triage)),
    h("p", place.filter(Boolean).join(" · ")),
    conditions(patient, session.vocabulary),
    h(
      "div.buttons",
      h("button", { onclick: () => app.open("Tag", { tag: patient.id }) }, icon("chart"), "Open tag"),
      h("button", { class: isNext ? "primary" : null, onclick: finish }, icon("check"), "Done"),
    ),
  );
}
