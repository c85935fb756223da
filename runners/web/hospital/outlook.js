// How many the hospital is to expect, with those who are only counted so far, and how its teams will cope.

import { h } from "../shared/dom.js";
import { clock } from "../shared/times.js";
import { LIVING, badge } from "../shared/triage.js";

/**
 * @typedef {import("./corrections.js").Board} Board
 * @typedef {object} Outlook
 * @property {(Record<string, number> & { within: number, untagged: number })[]} expected
 * @property {{ minute: number, colour: string, cause: string, longest_wait: number | null } | null} overrun
 * @property {Record<string, { in_care: number, waiting: number }[]>} load
 */

const [SOONEST_MS, LATEST_MS] = [3000, 20_000];
/** @type {Outlook} */
const QUIET = { expected: [], overrun: null, load: {} };

/** Follows the forecast, which is not part of the picture. */
export class Forecast {
  /** @type {{ subject: string, outlook?: Outlook } | undefined} */
  #last;
  #tried = 0;
  #basis = "";
  #ward;

  /** @param {any} ward A `Ward`. */
  constructor(ward) {
    this.#ward = ward;
  }

  get #subject() {
    return JSON.stringify([this.#ward.picture?.incident.id, this.#ward.id]);
  }

  get outlook() {
    const isCurrent = this.#last?.subject === this.#subject && !this.#ward.picture.incident.closed;
    return isCurrent ? this.#last?.outlook : undefined;
  }

  /** Gives whether there is a new one. */
  async renew() {
    const [ward, subject, age] = [this.#ward, this.#subject, Date.now() - this.#tried];
    if (!ward.hospital || ward.link.state !== "live" || ward.picture.incident.closed) return false;
    const basis = JSON.stringify([subject, ward.hospital]);
    if (age < (basis === this.#basis && this.outlook ? LATEST_MS : SOONEST_MS)) return false;
    const { id } = ward;
    this.#tried = Infinity;
    /** @type {{ hospitals: (Outlook & { hospital: string })[] } | null} */
    const forecast = await ward.fetch("forecast").catch(() => null);
    [this.#tried, this.#basis] = [Date.now(), basis];
    if (forecast) this.#last = { subject, outlook: forecast.hospitals.find((each) => each.hospital === id) ?? QUIET };
    return Boolean(forecast);
  }
}

/**
 * @param {Board} app
 * @param {Outlook} outlook
 */
function overrunWords({ ward }, { overrun }) {
  if (!overrun) return "";
  const { start, zone } = ward.picture.incident;
  const moment = Date.parse(start) + 60_000 * overrun.minute;
  const from = moment > ward.now() + 60_000 ? `From about ${clock(moment, zone)}` : "From now on";
  if (overrun.cause === "beds") return `${from}, you have no bed for ${overrun.colour} patients.`;
  const longest = overrun.longest_wait ? `, for up to ${Math.round(overrun.longest_wait)} min` : "";
  return `${from}, ${overrun.colour} patients wait for a team${longest}.`;
}

/**
 * @param {Board} app
 * @param {Outlook | undefined} outlook
 */
export function expectedArrivals(app, outlook) {
  const periods = outlook?.expected ?? [];
  const [title, untagged] = [h("h2", "Expect"), periods.at(-1)?.untagged];
  if (!outlook) return [title, h("p.faint", "No forecast yet.")];
  if (!periods.some((period) => LIVING.some((triage) => period[triage]))) {
    return [title, h("p.faint", "Nobody in the next hour, as far as is known.")];
  }
  const head = h(
    "tr",
    h("td", title),
    periods.map(({ within }) => h("th.number", { scope: "col" }, `in ${within} min`)),
  );
  const rows = LIVING.map((triage) =>
    h(
      "tr",
      h("th", { scope: "row" }, badge(triage)),
      periods.map((period) => h("td.number", period[triage])),
    ),
  );
  return [
    h("table", { "aria-label": "Expected arrivals" }, h("thead", head), h("tbody", rows)),
    untagged
      ? h("p.faint", `${untagged} of them ${untagged > 1 ? "are" : "is"} only counted so far, not tagged.`)
      : null,
    h("p.caution", overrunWords(app, outlook)),
  ];
}

/**
 * @param {Outlook | undefined} outlook
 * @param {string} colour
 */
export function teamWords(outlook, colour) {
  const { in_care: inCare = 0, waiting = 0 } = outlook?.load[colour]?.[0] ?? {};
  return [inCare && `${inCare} in care`, waiting && `${waiting} waiting`].filter(Boolean).join(", ");
}
