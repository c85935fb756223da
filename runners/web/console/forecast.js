// What is to come and what would help, as the server works them out.

import { call } from "../shared/api.js";
import { fetched } from "./fetched.js";
import { given } from "./orders/order.js";
import { capital, people, placeName } from "./reading.js";
import { all, path, picture, read, revision, state, time } from "./state.js";

/**
 * @typedef {{ minute: number, colour: string, cause: string, longest_wait: number | null }} Overrun
 * @typedef {{ hospital: string, overrun: Overrun | null } & Record<string, any>} Outlook
 */

// It takes many plans.
const ADVICE_MS = 180_000;

export const askAdvice = () => call("GET", path("advice"), { patience: ADVICE_MS });

const [forecasts, options] = [fetched(() => read("forecast"), 30), fetched(askAdvice, 60)];
// The rest changes all the time, and is taken up when the answer has grown old.
const basis = () => [given, revision("estimates", "incident"), people().length > 0, all("vehicles").length].join();

export const hasFuture = () => !state.replay && !picture().incident.closed;
/** @type {() => { value?: any, error?: Error }} */
export const forecast = () => forecasts(basis());
/** @type {() => { value?: any, error?: Error }} */
export const advice = () => options(basis());

/** @param {number} minute From the incident's start. */
export const momentOf = (minute) => Date.parse(picture().incident.start) + 60_000 * minute;
/** @param {number} minute */
export const timeOf = (minute) => time(momentOf(minute));

/** @param {{ clear: { all: number | null }, held: number, stranded: Record<string, number> }} known */
export function clearing({ clear, held, stranded }) {
  if (picture().incident.held || held > 0) return "Not while held";
  if (Object.values(stranded).some(Boolean)) return "Not in sight";
  return clear.all === null ? "Nobody waits" : timeOf(clear.all);
}

/** @param {Overrun} overrun */
export function overrunWords({ minute, colour, cause, longest_wait: wait }) {
  const waits = wait ? `, waits up to ${Math.round(wait)} min` : "";
  return `${capital(colour)} ${cause} run out at ${timeOf(minute)}${waits}`;
}

/**
 * The soonest first.
 * @param {{ hospitals: Outlook[] }} known
 */
export const overruns = ({ hospitals }) =>
  hospitals
    .flatMap(({ hospital, overrun }) => (overrun ? [{ hospital, name: placeName(hospital), ...overrun }] : []))
    .sort((one, other) => one.minute - other.minute);
