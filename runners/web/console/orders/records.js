// Adding, editing and removing the incident's places, units and closures.

import { newId } from "../../shared/api.js";
import { LIVING } from "../../shared/triage.js";
import { ask } from "../controls/dialog.js";
import { check, checks, choice, number, position, rows, text, valuesOf } from "../controls/fields.js";
import { capital, resources, terms, titleOf } from "../reading.js";
import { rankedHospitals } from "../relevance.js";
import { all, picture } from "../state.js";
import { issue, order } from "./order.js";

// What the picture adds to a record, and the server would not take back.
const DERIVED = [
  ..."free left coming arrived diverting assumed teams_planned busy_until".split(" "),
  ..."point place in_service elsewhere silent stand_by reserved grounded".split(" "),
];

export const UNCONFIRMED = "UnconfirmedHospital";
const CONFIRMING = [[UNCONFIRMED, "Not known"], ["AcuteHospital", "Yes"], ["ChildrensHospital", "Yes, of children"]];

export const optionsOf = (records) => records.map((each) => [each.id, titleOf(each)]);
const placeOptions = () => optionsOf([...all("depots"), ...all("sites"), ...rankedHospitals()]);
const classes = (group) => Object.entries(terms(group)).map(([name, label]) => [name, capital(label)]);

export function bedFields(free = {}) {
  const fields = LIVING.map((colour) => [colour, number(`Free ${colour} beds`, free[colour])]);
  return { ...Object.fromEntries(fields), any: number("Or: free beds for any colour", free.any) };
}

export function bedsOf({ any, ...values }) {
  const given = LIVING.filter((colour) => values[colour] !== undefined);
  if ((any === undefined) === (given.length === 0)) throw new Error("Give beds either by colour or as one number.");
  return any ?? Object.fromEntries(given.map((colour) => [colour, values[colour]]));
}

function stockRow({ 0: resource, 1: units }) {
  return { resource: text("Resource", resource, { suggestions: resources() }), units: number("Units", units) };
}

// For each kind: its fields beside id and name, how their values become a record, and those that reports change.
const FORMS = {
  site: { fields: (site) => ({ ...position(site), landing: check("A helicopter can land", site.landing ?? true) }) },
  hospital: {
    fields: (hospital) => ({
      ...position(hospital),
      ...bedFields(hospital.free),
      comfortable: number("Patients it takes without a queue", hospital.comfortable, { wide: true }),
      offers: checks("Offers", hospital.offers, classes("services")),
      ...(hospital.type === UNCONFIRMED && { type: choice("Takes emergencies", UNCONFIRMED, CONFIRMING) }),
    }),
    record: ({ red, yellow, green, any, ...rest }) => ({ ...rest, beds: bedsOf({ red, yellow, green, any }) }),
    figure: [...LIVING, "any"],
  },
  depot: {
    fields: (depot) => ({
      ...position(depot),
      stock: rows("In stock now", Object.entries(depot.stock ?? {}), stockRow, "Add a line"),
      carriers: number("Carriers", depot.carriers, { hint: "Empty for no limit." }),
      per_carrier: number("Units on each", depot.per_carrier, { min: 1 }),
    }),
    record: ({ stock, ...rest }) => ({
      ...rest,
      stock: Object.fromEntries(stock.map(({ resource, units = 0 }) => [resource, units])),
    }),
    figure: ["stock"],
  },
  vehicle: {
    fields: ({ type = "ALSAmbulance", place, point, lat, lon, seats, stretchers }) => ({
      type: choice("Type", type, classes("vehicles")),
      seats: number("Patients at once", seats, { min: 1, hint: "Empty for its type's usual." }),
      stretchers: number("Of those, on stretchers", stretchers, { hint: "Empty for its type's usual." }),
      at: choice("Stands at", place, placeOptions(), { none: "The position below", wide: true }),
      ...position(point && !place ? { lat: point[0], lon: point[1] } : { lat, lon }, false),
    }),
    record: (values) => (values.at ? { ...values, lat: undefined, lon: undefined } : values),
    figure: ["at", "lat", "lon"],
  },
  responder: {
    fields: ({ type = "Paramedic", at }) => ({
      type: choice("Type", type, classes("responders")),
      at: choice("Starts at", at, placeOptions()),
    }),
  },
  closure: {
    fields: (closure) => ({
      ...position(closure),
      radius_m: number("Radius in metres", closure.radius_m, { min: 1, step: "any", required: true }),
    }),
  },
  reader: { fields: position },
};

const isTaken = (id) => Object.keys(FORMS).some((kind) => id in picture()[`${kind}s`]);
export const freshId = (kind) => `${kind}-${newId().slice(0, 6)}`;

/** `known` is a record of the picture to edit, or the start of a new one, such as its position. */
export function editRecord(kind, known = {}) {
  const { fields, record = (values) => values, figure } = FORMS[kind];
  const isUnit = kind === "vehicle" || kind === "responder";
  const naming = {
    ...(!known.id && { id: text(isUnit ? "Call sign" : "Short id", "", { required: isUnit }) }),
    name: text("Name", known.name, { required: !isUnit && !known.id, wide: Boolean(known.id), autofocus: !isUnit }),
  };
  const controls = { ...naming, ...fields(known) };
  const figureIn = (values) => JSON.stringify(figure?.map((name) => values[name]));
  const shown = figureIn(valuesOf(controls));
  async function submit(values) {
    if (values.id && isTaken(values.id)) throw new Error(`The id '${values.id}' is in use.`);
    const kept = Object.entries(known).filter(([name]) => !DERIVED.includes(name));
    const entry = { ...Object.fromEntries(kept), ...record(values) };
    entry.id ??= isTaken(entry.name) ? freshId(kind) : entry.name;
    // A figure that was only shown is no news, and may be out of date by now.
    const news = figure && { details_only: Boolean(known.id) && figureIn(values) === shown };
    await issue(`${titleOf(entry)} is saved.`, { kind, record: entry, ...news });
  }
  const title = known.id ? `Edit ${titleOf(known)}` : `Add a ${kind}`;
  ask({ title, fields: controls, submit });
}

export function removeRecord(kind, record) {
  const words = kind === "closure" ? "The road is open again." : `${titleOf(record)} is removed.`;
  return order(words, { kind: "removal", of: kind, id: record.id });
}
