// One line of the board for each patient.

import { singly } from "../field/parts/clicks.js";
import { conditions, course, doseWords, personWords, vitalsWords } from "../field/parts/findings.js";
import { icon } from "../field/parts/icons.js";
import { h } from "../shared/dom.js";
import { clock, countdown } from "../shared/times.js";
import { badge, triageClass } from "../shared/triage.js";
import { acknowledge, confirmArrival, takeOver } from "./acts.js";
import { arrivalOf, dueOf } from "./caseload.js";

const button = (selector, words, { id }, act) =>
  h(selector, { "data-key": words, "aria-label": `${words} ${id}`, onclick: singly(act) }, words);

function findings(patient, { vocabulary, picture }) {
  const { zone } = picture.incident;
  const [vitals, drugs] = [patient.vitals?.at(-1), patient.drugs ?? []];
  const given = drugs.map((each) => `${doseWords(each)} at ${clock(each.at, zone)}`).join(", ");
  const lines = [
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

function transportWords({ stage, vehicle, trapped, freed, stranded, doubted_arrival: doubted }) {
  if (stranded) return `${vehicle} is out of service, ${stranded.relief ?? "no vehicle yet"} takes over`;
  if (doubted) return "Reported as arrived, but not confirmed";
  if (stage === "loaded") return `On the way in ${vehicle}`;
  if (vehicle) return `On scene, ${vehicle} is ordered`;
  return trapped && !freed ? "On scene, trapped" : "On scene, waits for a vehicle";
}

export function comingRow(app, patient) {
  const [{ ward }, due] = [app, dueOf(patient)];
  const look = patient.stage === "loaded" && !patient.call ? "button.primary.last" : "button.last";
  return row(patient, ward, {
    time: due ? clock(due, ward.picture.incident.zone) : "–",
    relation: due ? countdown(due, ward.now()) : "no time yet",
    status: transportWords(patient),
    buttons: [
      patient.call && button("button.primary", "Acknowledge", patient, () => acknowledge(app, patient)),
      button(look, "Arrived", patient, () => confirmArrival(app, patient)),
    ],
  });
}

export function arrivedRow(app, patient) {
  const isHandedOver = patient.stage === "handed_over";
  const done = h("p.done.last", icon("check"), "Handed over");
  return row(patient, app.ward, {
    time: clock(arrivalOf(patient), app.ward.picture.incident.zone),
    relation: "arrived",
    status: patient.stages.loaded ? `Came in ${patient.vehicle}` : "",
    buttons: isHandedOver ? done : button("button.last", "Handed over", patient, () => takeOver(app, patient)),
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
