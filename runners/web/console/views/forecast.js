// When the scene will be clear, what would help, and each hospital's load over the next two hours.

import { h } from "../../shared/dom.js";
import { LIVING } from "../../shared/triage.js";
import { loadChart } from "../charts/load.js";
import { actions, command, link } from "../controls/buttons.js";
import { awaited, card, countBadges, figures, mark, view } from "../controls/parts.js";
import { paged, pagedTable } from "../controls/table.js";
import { advice, clearing, forecast, hasFuture, overrunWords, timeOf } from "../forecast.js";
import { PRIORITIES, priorityCommand } from "../orders/priority.js";
import { signed } from "../orders/override.js";
import { teamsCommand } from "../orders/readiness.js";
import { editRequest } from "../orders/supply.js";
import { inOrderOfUrgency, plural, sum } from "../reading.js";
import { rankedHospitals } from "../relevance.js";
import { mayCommand, picture } from "../state.js";

/** @typedef {import("../forecast.js").Outlook} Outlook */

const TEAMS = ["red", "yellow"];
/** @type {Record<string, object>} */
const REQUESTS = { ambulances: { resource: "ALSAmbulance", asked: 5 }, bus: { resource: "PatientBus", asked: 1 } };

/** @param {Record<string, number>} counts */
const someOf = (counts) => Object.values(counts).some(Boolean) && countBadges(inOrderOfUrgency(counts));

/** @param {any} known */
function summary(known) {
  const { clear, survivors, serious, untagged, stranded } = known;
  const { held } = picture().incident;
  const values = {
    "Scene clear": clearing(known),
    "Last red leaves": !held && clear.red !== null && timeOf(clear.red),
    "Expected survivors": serious > 0 && `${survivors.toFixed(1)} of ${serious}`,
    "Counted, not yet tagged": someOf(untagged),
    "No vehicle or bed": someOf(stranded),
  };
  const basis = `As of ${timeOf(known.minute)}${held ? ", as if transport were released then" : ""}.`;
  return [
    figures(Object.fromEntries(Object.entries(values).filter(([, value]) => value))),
    h("p.caption", `${basis} Survivors are among the red and yellow patients who have not arrived, by a model.`),
  ];
}

/** @param {number} survivors */
const gain = (survivors) => (Math.abs(survivors) < 0.005 ? "None" : signed(survivors, 2));

/** @param {any} option */
function besides({ kind, red, sooner, carried }) {
  if (kind === "survival") return red <= -0.005 && `Costs ${(-red).toFixed(2)} among the reds`;
  const gains = [carried > 0 && `${carried} more get away`, sooner >= 1 && `Clear ${Math.round(sooner)} min sooner`];
  return gains.filter(Boolean).join(". ");
}

/** @param {any} option */
function step({ kind, hospital }) {
  if (kind === "teams") return hospital in picture().hospitals && teamsCommand(picture().hospitals[hospital]);
  return kind in REQUESTS && command("Request", () => editRequest(REQUESTS[kind]), "", kind);
}

/** @param {{ options: any[] }} known */
function help({ options }) {
  /** @type {Record<string, false | ((option: any) => unknown)>} */
  const columns = {
    Measure: (each) => each.text,
    "#More survivors": (each) => [
      h("b", gain(each.survivors)),
      each.high - each.low >= 0.01 && h("small.below", `${signed(each.low, 2)} to ${signed(each.high, 2)}`),
    ],
    Besides: besides,
    Actions: mayCommand() && ((each) => actions(step(each))),
  };
  const key = (/** @type {any} */ each) => `${each.kind}/${each.hospital}`;
  const caption = h("p.caption", "Each gain is for that measure alone. Where two ranges overlap, their order may be chance.");
  return [pagedTable("What would help", columns, options, { key, empty: "Nobody waits." }), options.length > 0 && caption];
}

/**
 * @param {Outlook} outlook
 * @param {number} minute
 */
function ward({ hospital, teams, load, expected, overrun }, minute) {
  /** @param {Record<string, number>} each */
  const within = (each) => {
    const counts = someOf(Object.fromEntries(LIVING.map((colour) => [colour, each[colour]])));
    return counts && h("span", `${each.within} min `, counts);
  };
  const coming = expected.map(within).filter(Boolean);
  return h(
    "section.ward",
    { "data-key": hospital },
    h("h3", link("hospital", hospital), overrun && mark("critical", overrunWords(overrun))),
    coming.length > 0 && h("p.expected", h("span", "Arriving within"), coming),
    h("div.multiples", TEAMS.map((colour) => loadChart(colour, teams[colour], load[colour], minute))),
  );
}

/** @param {{ minute: number, hospitals: Outlook[] }} known */
function loads({ minute, hospitals }) {
  const ranks = new Map(rankedHospitals().map(({ id }, rank) => [id, rank]));
  /** @param {Outlook} outlook */
  const isBusy = ({ load, expected }) =>
    sum(LIVING.map((colour) => expected.at(-1)[colour])) > 0 ||
    TEAMS.some((colour) => load[colour].some((/** @type {any} */ each) => each.in_care + each.waiting > 0));
  const rank = (/** @type {Outlook} */ each) => (each.overrun ? 0 : ranks.size) + (ranks.get(each.hospital) ?? 0);
  const busy = hospitals.filter((each) => ranks.has(each.hospital) && isBusy(each));
  busy.sort((one, other) => rank(one) - rank(other));
  const idle = ranks.size > busy.length ? ` Nobody is expected at ${plural(ranks.size - busy.length, "hospital")}.` : "";
  return [
    h("p.caption", `The line is the teams. Whoever is above it waits.${idle}`),
    paged("Load", busy, (/** @type {Outlook[]} */ page) => page.map((each) => ward(each, minute))),
  ];
}

function draw() {
  if (!hasFuture()) return card("Forecast", null, h("p.faint", "There is a forecast only while the incident is running."));
  const known = forecast();
  const priority = h("p", h("span.faint", "Priority: "), `${PRIORITIES[picture().incident.priority]}.`);
  return [
    card("Forecast", null, awaited(known, summary)),
    known.value && card("What would help", priorityCommand(), priority, awaited(advice(), help, "Trying out each measure. That may take a minute…")),
    known.value && card("Load over the next two hours", null, loads(known.value)),
  ];
}

export const forecastView = () => view(draw);
