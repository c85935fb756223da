// The after-action report: what happened, from the log alone.

import { h } from "../../shared/dom.js";
import { dated, duration } from "../../shared/times.js";
import { badge, triageOf } from "../../shared/triage.js";
import { arrivalCurves, arrivalLanes, arrivals } from "../charts/arrivals.js";
import { riskCurves } from "../charts/risk.js";
import { figures, part, tallyBadges } from "../controls/parts.js";
import { table } from "../controls/table.js";
import { decisionsIn } from "../log.js";
import { arrivalOf, deliveriesFor, groupBy, isUnderway, people, peopleWho, placeName, sum } from "../reading.js";
import { isCommander, now, picture, read, state, time } from "../state.js";
import { present, sheet } from "./paper.js";

const MOST_DECISIONS = 10_000;
const listing = (title, columns, rows) => rows.length > 0 && part(title, table(title, columns, rows, () => null));
const lastArrival = (patients) => time(Math.max(0, ...patients.filter(arrivalOf).map((p) => Date.parse(arrivalOf(p)))));

/** From the first that is known of a patient until the hospital, in ascending order. */
function waits(patients) {
  const wait = (each) => Date.parse(arrivalOf(each)) - Math.min(...Object.values(each.stages).map(Date.parse));
  return patients.filter(arrivalOf).map(wait).sort((one, other) => one - other);
}

function byCategory() {
  const median = (sorted) => (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  const timed = (pick) => ([, own]) => own.some(arrivalOf) && duration(pick(waits(own)));
  const columns = {
    Category: ([triage]) => badge(triage),
    "#Patients": ([, own]) => own.length,
    "#Arrived": ([, own]) => own.filter(arrivalOf).length,
    "#Median, found to hospital": timed(median),
    "#Longest": timed((sorted) => sorted.at(-1)),
    "#Last arrival": ([, own]) => lastArrival(own),
  };
  return listing("By category", columns, [...groupBy(people(), triageOf)]);
}

function byParty(title, kind) {
  const columns = {
    [title]: ([id]) => placeName(id),
    "By category": ([, own]) => tallyBadges(own),
    "#Patients": ([, own]) => own.length,
    "#Last arrival": ([, own]) => lastArrival(own),
  };
  const groups = [...groupBy(peopleWho("arrived").filter((each) => each[kind]), (each) => each[kind])];
  return listing(`${title}s`, columns, groups.sort(([, one], [, other]) => other.length - one.length));
}

function supply() {
  const columns = {
    Site: (each) => placeName(each.site),
    Resource: (each) => each.resource,
    "#Priority": (each) => each.priority,
    "#Asked": (each) => each.quantity,
    "#Sent": (each) => sum(deliveriesFor(each).map(({ quantity }) => quantity)),
    "#Last due": (each) => time(Math.max(0, ...deliveriesFor(each).map(({ eta }) => eta))),
  };
  const { requests } = picture().supply;
  return requests.length > 0 && [listing("Requests", columns, requests), part("Risk", riskCurves())];
}

function decisions(events) {
  const columns = {
    Time: (each) => time(each.at, { seconds: true }),
    Decision: (each) => `${each.words}${each.retracted ? " (undone)" : ""}`,
    By: (each) => each.by,
  };
  const isMade = (each) => !state.replay || Date.parse(each.at) <= state.replay.at;
  return listing("Decisions", columns, decisionsIn(events).filter(isMade).reverse());
}

export async function printAfterAction() {
  const events = isCommander() ? await read("decisions", { most: MOST_DECISIONS, together: true }) : [];
  const { start, closed, zone } = picture().incident;
  const arrived = arrivals().filter((each) => each.isThere);
  const sums = figures({
    Started: dated(start, zone),
    [closed ? "Lasted" : "Open for"]: duration((Date.parse(closed) || now()) - Date.parse(start)),
    Patients: people().length,
    "In hospital": arrived.length,
    "On scene or on the way": people().filter(isUnderway).length,
  });
  const charts = () => [part("In hospital", arrivalCurves(arrived)), part("Arrivals", arrivalLanes(arrived))];
  const parties = [byParty("Hospital", "hospital"), byParty("Vehicle", "vehicle")];
  const content = [sums, byCategory(), arrived.length > 0 && charts(), parties, supply(), decisions(events)];
  present("After-action report", sheet("After-action report", content));
}
