// One patient: the order and its reasons, the tag, and the way so far.

import { ageWords } from "../../field/parts/findings.js";
import { h } from "../../shared/dom.js";
import { countdown } from "../../shared/times.js";
import { badge, STAGES, TRIAGE, triageOf } from "../../shared/triage.js";
import { actions, command, link, patientLink, placeLink } from "../controls/buttons.js";
import { facts, mark, part } from "../controls/parts.js";
import { arrivalCommands } from "../orders/whereabouts.js";
import { decideCommand } from "../orders/doubts.js";
import { withName } from "../orders/outcomes.js";
import { approveCommand, liftOverride, override } from "../orders/override.js";
import { decontaminatedCommand, editPatient, familyOf, freedCommand, joinFamily, reportStage } from "../orders/patients.js";
import { lacksOf, transferCommands } from "../orders/transfers.js";
import {
  capital,
  injuriesOf,
  isAwaited,
  isPlanned,
  isUnderway,
  mayBeSent,
  placeName,
  positionOf,
  siteOf,
  stageOf,
  term,
} from "../reading.js";
import { isCommander, now, state, time } from "../state.js";
import { choices } from "./choices.js";

export function proposalOf({ proposal: { vehicle, hospital } }) {
  if (vehicle) return hospital ? `${vehicle} to ${placeName(hospital)}` : `${vehicle}, no hospital yet`;
  return hospital ? `A bed at ${placeName(hospital)}, no vehicle yet` : "No bed and no vehicle yet";
}

export function personOf(patient) {
  const who = [patient.name, patient.sex, ageWords(patient) && `age ${ageWords(patient)}`].filter(Boolean);
  return [who.join(", "), h("small.below", injuriesOf(patient))];
}

export function party(patient, kind) {
  const pinned = isUnderway(patient) && patient.pin?.[kind];
  const lapse = pinned && pinned !== patient[kind] && mark("warning", `Override to ${placeName(pinned)} not in force`);
  if (!patient[kind]) return isPlanned(patient) && ["None", lapse];
  if (kind === "vehicle" && patient.stranded) return [link(kind, patient.vehicle), mark("critical", "Out of service")];
  const isPinned = patient.pin?.[kind] === patient[kind] && h("span.flag", "Overridden");
  return [link(kind, patient[kind]), isPinned, lapse, isAwaited(patient, kind) && mark("warning", "Not acknowledged")];
}

/** Where the reports leave open where the patient is. */
function whereabouts(patient) {
  const { stranded, doubted_arrival: arrival } = patient;
  return {
    Relief: stranded && (stranded.relief ? link("vehicle", stranded.relief) : mark("critical", "None yet")),
    "Fetch from": stranded && (stranded.is_located ? positionOf(patient.at) : "Not known, so the place of loading"),
    Unconfirmed: arrival && `${placeName(arrival.hospital)} reported the arrival at ${time(arrival.at)}`,
  };
}

function transport(patient, isOpen) {
  return part(
    "Transport",
    facts({
      Hospital: party(patient, "hospital"),
      Vehicle: party(patient, "vehicle"),
      "It lacks": lacksOf(patient),
      ...whereabouts(patient),
      Due: isOpen && patient.eta && `${time(patient.eta)} (${countdown(patient.eta, now())})`,
      Proposed: isOpen && patient.proposal && [proposalOf(patient), approveCommand("Approve", [patient])],
      Why: isOpen && patient.reason && withName(patient.reason, patient.pin?.hospital),
    }),
    actions(
      arrivalCommands(patient),
      freedCommand(patient),
      decontaminatedCommand(patient),
      transferCommands(patient),
      mayBeSent(patient) && command("Override", () => override(patient), "primary"),
      isOpen && patient.pin && command("Lift override", () => liftOverride(patient)),
      command("Report stage", () => reportStage(patient)),
    ),
  );
}

function vitalsOf({ at, ...signs }) {
  const worded = (value) => ({ true: "yes", false: "no" })[value] ?? value;
  const said = Object.entries(signs).map(([name, value]) => `${name.replace(/_band$/, "").replaceAll("_", " ")} ${worded(value)}`);
  return h("p", `${time(at)} ${said.join(", ")}`);
}

function tag(patient) {
  const relatives = familyOf(patient).filter((each) => each.id !== patient.id);
  return part(
    "Tag",
    facts({
      Name: patient.name,
      Age: ageWords(patient),
      Sex: patient.sex,
      Site: placeLink(siteOf(patient)),
      Family: patient.group && [h("p", patient.group), h("div.badges", relatives.map((each) => patientLink(each.id)))],
      Injuries: capital(injuriesOf(patient)),
      Needs: patient.needs?.map((each) => term("services", each)).join(", "),
      Decontamination: patient.decontamination,
      Vitals: patient.vitals?.map(vitalsOf),
      Drugs: patient.drugs?.map(({ at, drug, dose }) => h("p", `${time(at)} ${drug} ${dose}`)),
      Address: patient.address,
      Note: patient.note,
      "In dispute": Object.entries(patient.disputed ?? {}).map(([name, each]) => h("p", `${name}: ${each.join(" or ")}`)),
    }),
    actions(
      decideCommand(patient),
      command("Edit tag", () => editPatient(patient)),
      command("Same family", () => joinFamily(patient)),
    ),
  );
}

function story({ stages, triages = [], stays = [] }) {
  const steps = [
    ...stays.flatMap(({ hospital, arrived, left }) => [
      [arrived, `Arrived at ${placeName(hospital)}`],
      [left, `To be transferred from ${placeName(hospital)}`],
    ]),
    ...Object.entries(stages).map(([stage, at]) => [at, STAGES[stage]]),
    ...triages.map(({ at, triage, by }) => [at, `Triaged ${triage} by ${by}`]),
  ].sort(([one], [other]) => Date.parse(one) - Date.parse(other));
  return part("So far", h("ol.story", steps.map(([at, words]) => h("li", h("time", time(at)), words))));
}

export function patientDetails(patient) {
  const summary = `${TRIAGE[triageOf(patient)].meaning} · ${stageOf(patient)}`;
  return [
    h("p.badges", badge(patient.triage), summary),
    transport(patient, isPlanned(patient)),
    isPlanned(patient) && isCommander() && !state.replay && choices(patient),
    tag(patient),
    story(patient),
  ];
}
