// A crew's orders. The three steps of each keep their places, so a second touch cannot take the next step.

import { h } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { badge, triageClass } from "../../shared/triage.js";
import { bearingWords } from "../parts/bearing.js";
import { openDialog } from "../parts/dialog.js";
import { conditions, personWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";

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
  const { session, toast } = app;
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

  const { hospital, site } = riding[0].patient;
  async function advance(some, stage, fields) {
    const progress = { kind: "progress", vehicle: session.unit, stage, ...fields };
    const report = ({ patient }) => ({ ...progress, patient: patient.id });
    toast.say(`${some.length} ${stage}`, { Undo: await app.report(...some.map(report)) });
  }
  const [isAnswered, isLoaded] = [!unanswered.length, !waiting.length];
  const arrive = hospital && aboard.length > 0 ? () => advance(aboard, "arrived", { hospital }) : null;
  return h(
    "article.card.order",
    attributes,
    !isAnswered && h("p.news", icon("warning"), isLoaded ? "The order has changed" : "New order"),
    h("h2", `${riding.length} together${hospital ? ` to ${session.placeName(hospital)}` : ""}`),
    trappedWarning(riding),
    site && !isLoaded && h("dl.way", h("dt", "From"), h("dd", h("strong", session.placeName(site)))),
    h(
      "div.steps",
      step("Accept all", { isDone: isAnswered, isNext: true, onclick: acknowledge }),
      step("All aboard", { isDone: isLoaded, isNext: isAnswered, onclick: () => advance(waiting, "loaded") }),
      step("All there", { isNext: isAnswered && isLoaded, onclick: arrive }),
    ),
  );
}

export function orderCard(app, order) {
  const { session, toast } = app;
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
  const isDriving = isLoaded && !order.isStranded;
  const from = originOf(patient, session);
  const bearing = bearingWords(app.locator.fix, patient.at);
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
      h("dt", "From"),
      h("dd", h("strong", from), !isLoaded && bearing && h("span.faint", ` · ${bearing}`)),
      h("dt", "To"),
      h("dd", h("strong", hospital ? session.placeName(hospital) : "No hospital yet"), due),
    ),
    h(
      "div.steps",
      step("Accepted", { isDone: isAnswered, isNext: true, onclick: acknowledge }),
      step("Loaded", { isDone: isLoaded, isNext: isAnswered, onclick: load }),
      step("Arrived", { isNext: isAnswered && isDriving, onclick: isLoaded ? arriveAsOrdered : null }),
    ),
    isLoaded && hospital && h("button.quiet", { onclick: arriveElsewhere }, "At another hospital…"),
  );
}
