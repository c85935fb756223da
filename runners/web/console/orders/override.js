// Overriding an assignment, with what that costs shown before it is confirmed.

import { post } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { badge, LIVING } from "../../shared/triage.js";
import { command } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { choice } from "../controls/fields.js";
import { figures, mark, notes } from "../controls/parts.js";
import { hospitalChoice } from "../controls/places.js";
import { scrolling, table } from "../controls/table.js";
import { dutyOf, placeName, plural, titleOf } from "../reading.js";
import { all, path, picture, time } from "../state.js";
import { issue, order } from "./order.js";
import { ofApproval, ofPin, withName } from "./outcomes.js";

const MOST_LISTED = 12;

export const trialOf = (report) => post(path("preview"), report);

const rounded = (value, digits = 1) => value.toLocaleString("en", { maximumFractionDigits: digits });
export const signed = (value, digits = 1) =>
  `${value <= -0.5 / 10 ** digits ? "−" : "+"}${rounded(Math.abs(value), digits)}`;
export const shift = (before, after, digits) =>
  `${rounded(before, digits)} → ${rounded(after, digits)} (${signed(after - before, digits)})`;

function ride({ vehicle, hospital, eta }) {
  const due = eta !== null && time(Date.parse(picture().incident.start) + eta * 60_000);
  return [vehicle ?? "no vehicle", hospital ? placeName(hospital) : "no bed", due].filter(Boolean).join(" · ");
}

function losses(before, after) {
  const kinds = { without_bed: "a bed", without_vehicle: "a vehicle" };
  return Object.entries(kinds).flatMap(([kind, lacked]) =>
    LIVING.map((colour) => [colour, after[kind][colour] - before[kind][colour]])
      .filter(([, more]) => more !== 0)
      .map(([colour, more]) => {
        const words = plural(Math.abs(more), `${more > 0 ? "more" : "fewer"} ${colour} patient`);
        return h("p", mark(more > 0 ? "critical" : "done", `${words} without ${lacked}`));
      }),
  );
}

function costOf({ before, after, moved, obstacles }, { patient: tag, hospital }) {
  const listed = [...moved].sort((a, b) => (b.patient === tag) - (a.patient === tag)).slice(0, MOST_LISTED);
  const delay = ({ before, after }) => before.eta !== null && after.eta !== null && signed(after.eta - before.eta);
  const columns = {
    Patient: (each) => badge(each.triage, each.patient),
    Now: (each) => ride(each.before),
    "With the override": (each) => h("b", ride(each.after)),
    "#Minutes": delay,
  };
  const others = moved.filter((each) => each.patient !== tag).length;
  const leftOut = losses(before, after);
  return [
    h("h3", "What it costs"),
    notes(obstacles.map((cause) => `This cannot be kept now: ${withName(cause, hospital)}.`)),
    leftOut,
    figures({ "Expected survivors": shift(before.survivors, after.survivors, 2), "Others affected": others }),
    listed.length > 0 && scrolling("Changes", table("Changes", columns, listed, (each) => each.patient)),
    moved.length > listed.length && h("small", `And ${moved.length - listed.length} more.`),
  ];
}

export function override(patient, wanted = {}) {
  const { hospital, vehicle } = { ...patient.pin, ...wanted };
  const none = "As the agents decide";
  const vehicles = all("vehicles").map((each) => [each.id, `${titleOf(each)} (${dutyOf(each).toLowerCase()})`]);
  const pin = (values) => ({ kind: "pin", patient: patient.id, ...values });
  ask({
    title: `Override ${patient.id}`,
    wide: true,
    fields: {
      hospital: hospitalChoice("Hospital", hospital, { none }),
      vehicle: choice("Vehicle", vehicle, vehicles, { none }),
    },
    preview: async (values) => (values.hospital || values.vehicle) && costOf(await trialOf(pin(values)), pin(values)),
    submit: (values) => issue(ofPin(pin(values)), pin(values)),
    confirm: "Confirm override",
  });
}

export const liftOverride = ({ id }) => order(`The agents decide for ${id} again.`, { kind: "pin", patient: id });

/** It approves the proposals that are on the screen, not those that come while the finger is on its way. */
export function approveCommand(words, patients, about = "") {
  const proposals = Object.fromEntries(patients.map(({ id, proposal }) => [id, proposal.order]));
  const reports = Object.values(proposals).map((proposal) => ({ kind: "approval", proposal }));
  const isAsked = picture().incident.vetted && patients.length > 0;
  return isAsked && command(words, () => order(ofApproval(proposals), reports), "primary", about);
}
