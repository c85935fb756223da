// One order of a crew. Its three steps keep their places, so a second touch cannot take the next step.

import { h } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { badge, triageClass } from "../../shared/triage.js";
import { bearingWords } from "../parts/bearing.js";
import { openDialog } from "../parts/dialog.js";
import { conditions, personWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";

export function newsOf({ patient, call, isCancelled }, session) {
  if (isCancelled) return `Cancelled: do not fetch ${patient.id}`;
  if (call?.news !== "redirected") return `New order: fetch ${patient.id}`;
  const hospital = patient.hospital && session.placeName(patient.hospital);
  return hospital ? `Redirected: take ${patient.id} to ${hospital}` : `Redirected: ${patient.id} has no hospital now`;
}

function step(label, { isDone, isNext, onclick }) {
  const look = isDone ? "done" : isNext ? "primary" : null;
  const attributes = { class: look, disabled: isDone || !onclick, onclick };
  return h("button.large", attributes, isDone && [icon("check"), h("span.unseen", "Done: ")], label);
}

export function orderCard(app, order) {
  const { session, toast } = app;
  const { patient, call, isAnswered, isLoaded, isCancelled } = order;
  const { id, hospital } = patient;
  const answer = { kind: "acknowledgement", patient: id, order: call?.order, party: "vehicle", id: session.unit };
  const acknowledge = () => app.report(answer);
  const news = isAnswered
    ? h("p.news.settled", icon("orders"), isLoaded ? "Drive to the hospital" : "Drive to the patient")
    : h("p.news", icon("warning"), newsOf(order, session));
  const colour = isCancelled ? null : triageClass(patient.triage);
  const attributes = { "data-key": `${id}/${isCancelled}`, "aria-label": `Order for ${id}`, class: colour };
  if (isCancelled) {
    return h("article.card.order", attributes, news, h("button.primary.large", { onclick: acknowledge }, "Understood"));
  }

  async function advance(words, fields) {
    const undo = await app.report({ kind: "progress", patient: id, vehicle: session.unit, ...fields });
    toast.say(`${id} ${words}`, { Undo: undo });
  }

  const load = () => advance("loaded", { stage: "loaded" });
  const arrive = (at) => advance(`arrived at ${session.placeName(at)}`, { stage: "arrived", hospital: at });

  function arriveElsewhere() {
    const button = (each) => h("button", { onclick: () => (dialog.close(), arrive(each)) }, session.placeName(each));
    const dialog = openDialog(`Where has ${id} arrived?`, Object.keys(session.picture.hospitals).map(button));
  }

  const arriveAsOrdered = () => (hospital ? arrive(hospital) : arriveElsewhere());
  const from = patient.site ? session.placeName(patient.site) : "The pin on the map";
  const bearing = bearingWords(app.locator.fix, patient.at);
  const due = patient.eta && h("span.faint", ` · due ${clock(patient.eta, session.picture.incident.zone)}`);
  const open = h("button.quiet", { onclick: () => app.open("Tag", { tag: id }) }, icon("chart"), "Open tag");
  return h(
    "article.card.order",
    attributes,
    news,
    h("div.title", h("h2", id), badge(patient.triage), open),
    personWords(patient) && h("p.person", personWords(patient)),
    conditions(patient, session.vocabulary),
    h(
      "dl.way",
      h("dt", "From"),
      h("dd", h("strong", from), !isLoaded && bearing && h("span.faint", ` · ${bearing}`)),
      h("dt", "To"),
      h("dd", h("strong", hospital ? session.placeName(hospital) : "No hospital yet"), due),
    ),
    h(
      "div.steps",
      step("Accepted", { isDone: isAnswered, isNext: true, onclick: acknowledge }),
      step("Loaded", { isDone: isLoaded, isNext: isAnswered, onclick: load }),
      step("Arrived", { isNext: isAnswered && isLoaded, onclick: isLoaded ? arriveAsOrdered : null }),
    ),
    isLoaded && hospital && h("button.quiet", { onclick: arriveElsewhere }, "At another hospital…"),
  );
}
