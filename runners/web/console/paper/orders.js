// Order sheets, for those who have no device. Only orders that have gone out are printed.

import { h } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { ask } from "../controls/dialog.js";
import { checks } from "../controls/fields.js";
import { facts } from "../controls/parts.js";
import { table } from "../controls/table.js";
import { personOf } from "../details/patient.js";
import {
  carrierOf,
  groupBy,
  isTrapped,
  isUnderway,
  people,
  placeName,
  pointOf,
  positionOf,
  siteOf,
  titleOf,
} from "../reading.js";
import { all, now, picture, time } from "../state.js";
import { present, sheet } from "./paper.js";

const blank = () => h("span.blank");
const located = (name, point) => [name, h("small.below", positionOf(point))];
const patientsBy = (kind) =>
  [...groupBy(people().filter((each) => isUnderway(each) && each[kind]), (each) => each[kind])];

function origin({ stage, site, at, stranded, vehicle }) {
  if (stranded) return located(`${vehicle}, out of service${stranded.is_located ? "" : ", last known at"}`, at);
  return stage === "loaded" ? "On board" : located(placeName(siteOf({ site, at })), at);
}

function trip(patients) {
  const [first] = patients;
  const hospital = picture().hospitals[first.hospital];
  const tag = (each) => h("span.badges", h("b", each.id), badge(each.triage), isTrapped(each) && "Trapped");
  const isAlone = patients.length === 1;
  const order = facts({
    Tag: isAlone && tag(first),
    Patient: isAlone && personOf(first),
    "Fetch from": origin(first),
    "Take to": hospital && located(h("b", titleOf(hospital)), pointOf(hospital)),
    Due: time(first.eta),
    Note: isAlone && first.note,
  });
  const listing = !isAlone && table("Patients", { Tag: tag, Patient: personOf, Note: (each) => each.note }, patients);
  const times = ["Accepted", "Loaded", "Arrived", "Handed over"].map((step) => h("p", blank(), `${step} at`));
  return h("section.order", order, listing, h("div.blanks", times));
}

function crews() {
  const standing = ({ site, point }) => facts({ "Stand by at": located(h("b", placeName(site)), point) });
  const waiting = all("vehicles").filter((each) => each.stand_by);
  const trips = groupBy(people().filter(isUnderway).filter(carrierOf), carrierOf);
  return [
    ...[...trips].map(([id, own]) => sheet(`Order for ${id}`, trip(own))),
    ...waiting.map((each) => sheet(`Order for ${each.id}`, h("section.order", standing(each.stand_by)))),
  ];
}

function hospitals() {
  const columns = {
    Due: (each) => time(each.eta) || "Waiting",
    Tag: (each) => h("b", each.id),
    Category: (each) => badge(each.triage),
    Patient: personOf,
    Vehicle: (each) => each.vehicle,
    "Arrived at": blank,
  };
  const due = (each) => Date.parse(each.eta) || Number.MAX_SAFE_INTEGER;
  const listing = (own) => table("Expected", columns, own.sort((one, other) => due(one) - due(other)));
  return patientsBy("hospital").map(([id, own]) => sheet(`Expected at ${placeName(id)}`, listing(own)));
}

function depots() {
  const columns = {
    Send: (each) => [h("b", `${each.quantity} ${each.resource}`), h("small.below", each.vehicles.join(", "))],
    To: (each) => placeName(each.site),
    Ordered: (each) => time(each.ordered),
    Due: (each) => time(each.eta),
    "Left at": blank,
  };
  const open = picture().supply.shipments.filter((each) => Date.parse(each.eta) > now());
  const listing = (own) => table("Dispatches", columns, own, () => null);
  return [...groupBy(open, (each) => each.depot)].map(([id, own]) => sheet(`Order for ${placeName(id)}`, listing(own)));
}

export function printOrders() {
  const kinds = { Crews: crews, Hospitals: hospitals, Depots: depots };
  function submit({ wanted }) {
    const sheets = wanted.flatMap((kind) => kinds[kind]());
    if (!sheets.length) throw new Error("None of these has an open order.");
    return () => present("Order sheets", sheets);
  }
  ask({ title: "Order sheets", fields: { wanted: checks("For", Object.keys(kinds)) }, submit, confirm: "Show" });
}
