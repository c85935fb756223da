// What commanders have decided, in words.

import { STAGES } from "../shared/triage.js";
import { capital, placeName, plural, term, titleOf } from "./reading.js";

const wards = (free) =>
  typeof free === "number" ? free : Object.entries(free).map(([colour, beds]) => `${beds} ${colour}`).join(", ");
const route = ({ resource, depot, site }) => `${resource} from ${placeName(depot)} to ${placeName(site)}`;

const WORDS = {
  hold: ({ held, colours, site }) =>
    `Transport ${held ? "held" : "released"}${colours ? ` for ${colours.join(", ")}` : ""}${site ? ` at ${placeName(site)}` : ""}`,
  reserve: ({ type, count }) => `In reserve: ${count} × ${term("vehicles", type)}`,
  grounding: ({ grounded }) => `Helicopters ${grounded ? "grounded" : "may fly"}`,
  transfer: ({ patient, hospital }) => `${patient} to be transferred${hospital ? ` to ${placeName(hospital)}` : ""}`,
  acknowledgement: ({ id, patient }) => `${placeName(id)} acknowledged for ${patient}`,
  task_done: ({ patient, task }) => `${patient}: ${task === "free" ? "freed" : `${task} done`}`,
  vetting: ({ required }) => (required ? "Orders wait for approval" : "Orders go out without approval"),
  approval: () => "An order approved",
  alert: ({ type, message }) => `CAP ${type === "cancel" ? "cancellation" : type} ${message.identifier} taken in`,
  closing: () => "The incident closed",
  erasure: () => "Personal data erased",
  map: ({ name }) => `Road map ${name} loaded`,
  closure: ({ record }) => `Road closed at ${record.name ?? `${record.lat.toFixed(4)}, ${record.lon.toFixed(4)}`}`,
  removal: ({ of, id }) => (of === "closure" ? "A road reopened" : `${capital(of)} ${id} removed`),
  request: ({ record: { site, quantity, resource, priority } }) =>
    `${placeName(site)} asks for ${quantity || "no"} ${resource} at priority ${priority}`,
  pin: ({ patient, vehicle, hospital }) =>
    vehicle || hospital
      ? `${patient} overridden: ${[vehicle, placeName(hospital)].filter(Boolean).join(" to ")}`
      : `Override of ${patient} lifted`,
  supply_pin: (pin) => `${"quantity" in pin ? `Overridden: ${pin.quantity}` : "Override lifted:"} ${route(pin)}`,
  beds: ({ hospital, free }) => `Free beds at ${placeName(hospital)}: ${wards(free)}`,
  teams: ({ hospital }) => `Teams of ${placeName(hospital)} stated`,
  estimate: ({ site, clear, red, yellow, green }) =>
    clear ? `${placeName(site)} is clear` : `First count at ${placeName(site)}: ${wards({ red, yellow, green })}`,
  priority: ({ priority }) => `${capital(priority)} is put first`,
  diversion: ({ hospital, diverting }) => `${placeName(hospital)} ${diverting ? "diverts" : "receives again"}`,
  stock: ({ depot }) => `Stock of ${placeName(depot)} stated`,
  service: ({ vehicle, in_service: isIn }) => `${vehicle} ${isIn ? "put in service" : "stood down"}`,
  contact: ({ id }) => `Notices to ${placeName(id)} set`,
  tag_stock: ({ tags, triage }) => `${plural(tags.length, `${triage} tag`)} registered`,
  tag: ({ patient, triage }) => `${patient} ${triage ? `tagged ${triage}` : "edited"}`,
  progress: ({ patient, stage }) => `${patient}: ${STAGES[stage].toLowerCase()}`,
  merger: ({ tag, into }) => `${tag} merged into ${into}`,
  split: ({ to }) => `A second person tagged ${to}`,
  dismissal: ({ conflict }) =>
    conflict.startsWith("stay ") ? `${conflict.replace(/^stay \d+ /, "")} kept in hospital` : "A tag conflict dismissed",
};

function other({ kind, record, patient }) {
  return [capital(kind.replace("_", " ")), record ? `${titleOf(record)} saved` : patient].filter(Boolean).join(" ");
}

const MANY = {
  approval: ["order", "approved"],
  tag: ["patient", "saved"],
  progress: ["patient", "reported on"],
  beds: ["count", "of beds stated"],
  teams: ["count", "of teams stated"],
  acknowledgement: ["order", "acknowledged"],
  transfer: ["transfer", "ordered"],
  diversion: ["diversion", "set"],
};

function worded({ report, kinds }) {
  if (Object.values(kinds).every((count) => count === 1)) return (WORDS[report.kind] ?? other)(report);
  const counted = ([kind, count]) => `${plural(count, MANY[kind]?.[0] ?? kind)} ${MANY[kind]?.[1] ?? "saved"}`;
  return Object.entries(kinds).map(counted).join(", ");
}

/** Each is all that was sent at once, such as a table. */
export const decisionsIn = (events) => events.map((event) => ({ ...event, words: worded(event) }));
