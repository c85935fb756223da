// A crew's orders. The three steps of each keep their places, so a second touch cannot take the next step.

import { h } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { badge, triageClass } from "../../shared/triage.js";
import { arrive, headElsewhere, load } from "../acts.js";
import { bearingWords } from "../parts/bearing.js";
import { conditions, personWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";
import { tagList } from "../parts/tag-list.js";

/** Only a commander's pin sends a crew to someone who is not yet freed. */
const isStillTrapped = ({ patient, isLoaded }) => Boolean(patient.trapped && !patient.freed && !isLoaded);

function trappedWarning(orders) {
  const tags = orders.filter(isStillTrapped).map((order) => order.patient.id);
  return tags.length > 0 && h("p.news", icon("warning"), `Still trapped: ${tags.join(", ")}. Wait there until freed.`);
}

export function newsOf({ patient, call, isCancelled, isStranded }, session) {
  if (isStranded) return taskOf({ patient, isStranded });
  if (isCancelled) return `Cancelled: do not fetch ${patient.id}`;
  if (call?.news !== "redirected") return `New order: fetch ${patient.id}`;
  const hospital = patient.hospital && session.placeName(patient.hospital);
  return hospital ? `Redirected: take ${patient.id} to ${hospital}` : `Redirected: ${patient.id} has no hospital now`;
}

function taskOf({ patient, isLoaded, isStranded }) {
  if (patient.brought_in) return "Report the arrival";
  if (!isStranded) return isLoaded ? "Drive to the hospital" : "Drive to the patient";
  const { relief } = patient.stranded;
  return `Stay with the patient: ${relief ? `${relief} takes over` : "no relief is ordered yet"}`;
}

function originOf({ site, stranded, vehicle }, session) {
  const place = site ? session.placeName(site) : "The pin on the map";
  if (!stranded) return place;
  return `${vehicle}, out of service ${stranded.is_located ? "at" : "somewhere after"} ${site ? place : "the pin"}`;
}

function step(label, { isDone, isNext, onclick }) {
  const look = isDone ? "done" : isNext ? "primary" : null;
  const attributes = { class: look, disabled: isDone || !onclick, onclick };
  return h("button.large", attributes, isDone && [icon("check"), h("span.unseen", "Done: ")], label);
}

const answerTo = ({ patient, call }, id) => ({
  kind: "acknowledgement",
  patient: patient.id,
  order: call?.order,
  party: "vehicle",
  id,
});

const patientsOf = (orders) => orders.map((order) => order.patient);
const tagsOf = (orders) => orders.map((order) => order.patient.id);

const headingButton = (app) => h("button", { onclick: () => headElsewhere(app, app.session.unit) }, "Other hospital");

export function standByCard({ session, locator }, { site, point }) {
  const isNamed = site in session.picture.sites || site in session.picture.hospitals;
  const place = isNamed ? session.placeName(site) : point.map((each) => each.toFixed(5)).join(", ");
  const bearing = bearingWords(locator.fix, point);
  return h(
    "article.card.order",
    { "data-key": "stand-by", "aria-label": "Order to stand by" },
    h("p.news.settled", icon("orders"), "Go there and stand by"),
    h("dl.way", h("dt", "At"), h("dd", h("strong", place), bearing && h("span.faint", ` · ${bearing}`))),
    h("p.faint", "Patients are expected there. The phone rings when one is ready for you."),
  );
}

/** The steps of several orders at once, for a trip that is shared. */
export function tripCard(app, orders) {
  const { session } = app;
  const open = orders.filter((order) => !order.isCancelled);
  // One from the last trip, whose arrival is still to be reported, does not ride with the next.
  const next = open.filter((order) => !order.patient.brought_in);
  const riding = next.length ? next : open;
  if (riding.length < 2 && orders.length - open.length < 2) return null;
  const unanswered = orders.filter((order) => !order.isAnswered);
  const [waiting, aboard] = [false, true].map((is) => riding.filter((order) => order.isLoaded === is));
  const acknowledge = () => app.report(...unanswered.map((order) => answerTo(order, session.unit)));
  const attributes = { "data-key": "trip", "aria-label": "Shared trip" };
  if (!riding.length) {
    return h("article.card.order", attributes, h("button.primary.large", { onclick: acknowledge }, "Accept all"));
  }

  const [{ hospital }, site] = [(aboard[0] ?? riding[0]).patient, waiting[0]?.patient.site];
  const [isAnswered, isLoaded] = [!unanswered.length, !waiting.length];
  const count = aboard.length && waiting.length ? `${aboard.length} aboard` : `${riding.length} together`;
  const loadAll = () => load(app, session.unit, tagsOf(waiting));
  const there = () => arrive(app, tagsOf(aboard), hospital);
  return h(
    "article.card.order",
    attributes,
    !isAnswered && h("p.news", icon("warning"), isLoaded ? "The order has changed" : "New order"),
    h("h2", `${count}${hospital ? ` to ${session.placeName(hospital)}` : ""}`),
    site && !isLoaded && h("dl.way", h("dt", "From"), h("dd", h("strong", session.placeName(site)))),
    aboard.length > 0 && h("div", { role: "group", "aria-label": "Aboard" }, tagList(patientsOf(aboard))),
    waiting.length > 0 && [aboard.length > 0 && h("p.faint", "Not aboard:"), tagList(patientsOf(waiting))],
    trappedWarning(riding),
    h(
      "div.steps",
      step("Accept all", { isDone: isAnswered, isNext: true, onclick: acknowledge }),
      step("All aboard", { isDone: isLoaded, isNext: isAnswered, onclick: loadAll }),
      step("All there", { isNext: isAnswered && isLoaded, onclick: aboard.length ? there : null }),
    ),
    aboard.length > 0 && headingButton(app),
  );
}

export function orderCard(app, order, isAlone) {
  const { session } = app;
  const { patient, isAnswered, isLoaded, isCancelled } = order;
  const { id, hospital } = patient;
  const acknowledge = () => app.report(answerTo(order, session.unit));
  const news = isAnswered
    ? h("p.news.settled", icon("orders"), taskOf(order))
    : h("p.news", icon("warning"), newsOf(order, session));
  const colour = isCancelled ? null : triageClass(patient.triage);
  const attributes = { "data-key": `${id}/${isCancelled}`, "aria-label": `Order for ${id}`, class: colour };
  if (isCancelled) {
    return h("article.card.order", attributes, news, h("button.primary.large", { onclick: acknowledge }, "Understood"));
  }

  const isDriving = isLoaded && !order.isStranded;
  const from = originOf(patient, session);
  const bearing = bearingWords(app.locator.fix, patient.at);
  const away = !isLoaded && bearing && h("span.faint", ` · ${bearing}`);
  const there = () => arrive(app, [id], hospital);
  const due = patient.eta && h("span.faint", ` · due ${clock(patient.eta, session.picture.incident.zone)}`);
  const open = h("button.quiet", { onclick: () => app.open("Tag", { tag: id }) }, icon("chart"), "Open tag");
  return h(
    "article.card.order",
    attributes,
    news,
    h("div.title", h("h2", id), badge(patient.triage), open),
    trappedWarning([order]),
    personWords(patient) && h("p.person", personWords(patient)),
    conditions(patient, session.vocabulary),
    h(
      "dl.way",
      !isDriving && [h("dt", "From"), h("dd", h("strong", from), away)],
      h("dt", "To"),
      h("dd", h("strong", hospital ? session.placeName(hospital) : "No hospital yet"), due),
    ),
    h(
      "div.steps",
      step("Accepted", { isDone: isAnswered, isNext: true, onclick: acknowledge }),
      step("Loaded", { isDone: isLoaded, isNext: isAnswered, onclick: () => load(app, session.unit, [id]) }),
      step("Arrived", { isNext: isAnswered && isDriving, onclick: isLoaded ? there : null }),
    ),
    isAlone && isDriving && !patient.brought_in && headingButton(app),
  );
}
