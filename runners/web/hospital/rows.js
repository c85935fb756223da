// One line of the board for each patient.

import { conditions, course, doseWords, personWords, termWords, vitalsWords } from "../field/parts/findings.js";
import { icon } from "../field/parts/icons.js";
import { h } from "../shared/dom.js";
import { clock, countdown } from "../shared/times.js";
import { badge, triageClass } from "../shared/triage.js";
import { acknowledge, confirmArrival, takeOver } from "./acts.js";
import { arrivalOf, dueOf } from "./caseload.js";
import { correct } from "./corrections.js";
import { askForTransfer, transferWords } from "./transfer.js";

const button = (selector, words, { id }, act) =>
  h(selector, { "data-key": words, "aria-label": `${words} ${id}`, onclick: act }, words);

function findings(patient, { vocabulary, picture }) {
  const { zone } = picture.incident;
  const [vitals, drugs] = [patient.vitals?.at(-1), patient.drugs ?? []];
  const given = drugs.map((each) => `${doseWords(each)} at ${clock(each.at, zone)}`).join(", ");
  const term = (each) => termWords(each, vocabulary);
  const lines = [
    patient.referral && h("p.caution", `Calls for what you lack: ${patient.referral.lacks.map(term).join(", ")}`),
    conditions(patient, vocabulary),
    vitals && h("p", vitalsWords(vitals), h("span.faint", ` at ${clock(vitals.at, zone)}`)),
    given && h("p", h("span.faint", "Given: "), given),
    patient.note && h("p.note", patient.note),
  ];
  return lines.some(Boolean) ? lines : h("p.faint", "No injuries or treatment reported yet");
}

function row(patient, ward, { time, relation, status, buttons }) {
  const { id, triage, call, address } = patient;
  const whole = [course(patient, ward.picture.incident.zone), address && h("p", `Address: ${address}`)];
  return h(
    "li.patient",
    { "data-key": id, "aria-label": id, class: triageClass(triage) },
    h("div.time", h("strong", time), h("span.faint", relation)),
    h(
      "div.who",
      h("div.title", h("h3", id), badge(triage), call && h("b.new", "New")),
      personWords(patient) && h("p.person", personWords(patient)),
      h("p.faint", status),
    ),
    h("div.what", findings(patient, ward), whole.some(Boolean) && h("details", h("summary", "Whole tag"), whole)),
    h("div.acts", buttons),
  );
}

function transportWords({ stage, vehicle, trapped, freed, stranded, doubted_arrival: doubted, stays = [] }, ward) {
  if (stranded) return `${vehicle} is out of service, ${stranded.relief ?? "no vehicle yet"} takes over`;
  if (doubted) return "Reported as arrived, but not confirmed";
  const from = stays.length > 0 && ward.hospitalName(stays.at(-1).hospital);
  if (stage === "loaded") return `On the way ${from ? `from ${from} ` : ""}in ${vehicle}`;
  const place = from ? `At ${from}` : "On scene";
  if (vehicle) return `${place}, ${vehicle} is ordered`;
  return trapped && !freed && !from ? "On scene, trapped" : `${place}, waits for a vehicle`;
}

export function comingRow(app, patient) {
  const [{ ward }, due] = [app, dueOf(patient)];
  const look = patient.stage === "loaded" ? "button.primary.last" : "button.last";
  return row(patient, ward, {
    time: due ? clock(due, ward.picture.incident.zone) : "–",
    relation: due ? countdown(due, ward.now()) : "no time yet",
    status: transportWords(patient, ward),
    buttons: patient.call
      ? button("button.primary", "Acknowledge", patient, () => acknowledge(app, patient))
      : button(look, "Arrived", patient, () => confirmArrival(app, patient)),
  });
}

export function arrivedRow(app, patient) {
  const isHandedOver = patient.stage === "handed_over";
  const transfer = button("button.quiet.rare", "Transfer", patient, () => askForTransfer(app, patient));
  const done = h("p.done.wide", icon("check"), "Handed over");
  return row(patient, app.ward, {
    time: clock(arrivalOf(patient), app.ward.picture.incident.zone),
    relation: "arrived",
    status: patient.stages.loaded ? `Came in ${patient.vehicle}` : "",
    buttons: [
      patient.triage !== "black" && transfer,
      button("button.quiet.rare.last", "Correct", patient, () => correct(app, patient)),
      isHandedOver ? done : button("button.wide", "Handed over", patient, () => takeOver(app, patient)),
    ],
  });
}

export function leavingRow(app, patient) {
  return row(patient, app.ward, {
    time: clock(patient.stays.at(-1).arrived, app.ward.picture.incident.zone),
    relation: "arrived",
    status: transferWords(app, patient),
    buttons: button("button.quiet.rare.last", "Correct", patient, () => correct(app, patient)),
  });
}

export function cancelledRow(app, patient) {
  const { id, triage, call } = patient;
  return h(
    "li.patient.cancelled",
    { "data-key": id, "aria-label": id },
    h("div.time", h("strong", clock(call.at, app.ward.picture.incident.zone)), h("span.faint", "cancelled")),
    h("div.who", h("div.title", h("h3", h("s", id)), badge(triage))),
    h("p.what", "Is no longer coming to you."),
    h("div.acts", button("button.primary", "Acknowledge", patient, () => acknowledge(app, patient))),
  );
}
