// What an order has come to, read from the picture that follows it. That it is stored does not mean that it is kept.

import { placeName, plural, sum } from "../reading.js";

/**
 * @typedef {Record<string, any>} Picture
 * @typedef {string | { unmet: string }} Outcome
 * @typedef {(after: Picture) => Outcome} Reading
 */

/** @param {string} words */
export const unmet = (words) => ({ unmet: words });

/**
 * The engine knows a hospital only by its id.
 * @param {string} cause
 * @param {string | undefined} hospital
 */
export const withName = (cause, hospital) =>
  cause.split(" ").map((word) => (hospital && word === hospital ? placeName(hospital) : word)).join(" ");

/** @type {(proposals: Record<string, string>) => Reading} By tag, the proposal that was approved. */
export const ofApproval = (proposals) => (after) => {
  const tags = Object.keys(proposals);
  const waiting = tags.filter((tag) => after.patients[tag]?.proposal);
  if (!waiting.length) return `${plural(tags.length, "order is", "orders are")} approved.`;
  const isSame = waiting.some((tag) => after.patients[tag].proposal.order === proposals[tag]);
  const cause = isSame && after.incident.held ? "transport is held" : "the plan has changed meanwhile";
  const which = tags.length > 1 ? `${waiting.length} of ${tags.length} orders have` : "The order has";
  return unmet(`${which} not gone out: ${cause}.`);
};

/** @type {(pin: { patient: string, vehicle?: string, hospital?: string }) => Reading} */
export const ofPin = (pin) => (after) => {
  const { vehicle, hospital, reason = "" } = after.patients[pin.patient];
  const present = `${vehicle ?? "no vehicle yet"}, ${hospital ? `to ${placeName(hospital)}` : "no bed"}`;
  if ((pin.vehicle ?? vehicle) === vehicle && (pin.hospital ?? hospital) === hospital) {
    return `${pin.patient} is overridden: ${present}.`;
  }
  const [, lapse] = /The pin has lapsed: (.*?)\.(?: |$)/.exec(reason) ?? [];
  if (!lapse && after.incident.held) return unmet(`The override of ${pin.patient} waits: transport is held.`);
  const cause = lapse ? `: ${withName(lapse, pin.hospital)}` : "";
  return unmet(`The override of ${pin.patient} cannot be kept now${cause}. It has ${present}.`);
};

/**
 * @param {Picture} after
 * @param {(shipment: any) => number} units
 */
const shipped = ({ supply }, units) => [supply.shipments, supply.proposed].map((some) => sum(some.map(units)));

/** @type {(request: { site: string, resource: string, quantity: number, priority: number }) => Reading} */
export const ofRequest = (request) => (after) => {
  const { site, resource, quantity, priority } = request;
  /** @param {{ resource: string, priority: number, quantity: number }} fill */
  const filled = (fill) => (fill.resource === resource && fill.priority === priority ? fill.quantity : 0);
  const [sent, proposed] = shipped(after, (each) => (each.site === site ? sum(each.fills.map(filled)) : 0));
  const asked = `${placeName(site)} asks for ${quantity} ${resource} in all.`;
  if (sent >= quantity) return `${asked} All are sent.`;
  const cause = proposed > sent ? "More wait for your approval" : "No depot has more to send";
  return unmet(`${asked} ${sent ? plural(sent, "is", "are") : "None is"} sent. ${cause}.`);
};

/** @type {(pin: { depot: string, site: string, resource: string, quantity: number }) => Reading} */
export const ofDispatch = (pin) => (after) => {
  const isPinned = (/** @type {any} */ each) => ["depot", "site", "resource"].every((key) => each[key] === Reflect.get(pin, key));
  const [sent] = shipped(after, (each) => (isPinned(each) ? each.quantity : 0));
  const present = `${placeName(pin.depot)} sends ${sent} ${pin.resource} to ${placeName(pin.site)}`;
  return sent === pin.quantity ? `The dispatch is overridden: ${present}.` : unmet(`The override is not in force: ${present}.`);
};

/** @type {(tags: string[], stage: string) => Reading} */
export const ofStage = (tags, stage) => (after) => {
  const patients = tags.map((tag) => after.patients[tag]);
  const stray = patients.find((each) => each && !(each.stage === stage || (stage !== "loaded" && stage in each.stages)));
  if (stray) return unmet(`The report is stored, but ${stray.id} still counts as ${stray.stage.replace("_", " ")}.`);
  const [who, many, { vehicle, hospital } = {}] = [tags.join(", "), tags.length > 1, patients[0]];
  const where = hospital ? placeName(hospital) : "no hospital yet";
  if (stage === "loaded") return `${who} ${many ? "are" : "is"} in ${vehicle}, bound for ${where}.`;
  return stage === "arrived" ? `${who} ${many ? "have" : "has"} arrived at ${where}.` : "The stage is saved.";
};
