// A place, a unit or a closure, with what can be done to it.

import { h } from "../../shared/dom.js";
import { actions, command, link, patientLink } from "../controls/buttons.js";
import { countBadges, facts, mark, part, tallyBadges } from "../controls/parts.js";
import { moveOnMap } from "../map/tools.js";
import { firstCount, METHANE, siteCommands } from "../orders/first-report.js";
import { acknowledgeCommand, radioCommands } from "../orders/radio.js";
import { channelsOf, editContact, hospitalCommands, serviceCommand, teamsCommand } from "../orders/readiness.js";
import { editRecord, removeRecord } from "../orders/records.js";
import { editRequest } from "../orders/supply.js";
import { emptyCommand, patientsIn } from "../orders/transfers.js";
import {
  capital,
  dutyOf,
  isUnderway,
  passengersOf,
  people,
  placeName,
  pointOf,
  positionOf,
  stockOf,
  term,
  waitingAt,
} from "../reading.js";
import { distanceOf } from "../relevance.js";
import { all, picture, time } from "../state.js";

const MOST_TAGS = 30;

export const bedBadges = (wards) => ("any" in wards ? `${wards.any} of any colour` : countBadges(wards));
export const offersOf = (hospital) => hospital.offers.map((each) => term("services", each)).join(", ");
export const silence = (unit) => unit.silent && mark("critical", "Silent");

export function teamBadges({ teams, teams_planned: planned, busy_until: busy }) {
  const isAssumed = teams?.red === undefined || teams?.yellow === undefined;
  const queue = ([colour, until]) => h("small.below", `${capital(colour)} busy until ${time(until)}`);
  return planned && [countBadges(planned), isAssumed && h("small.below", "Assumed"), Object.entries(busy).map(queue)];
}

function tags(title, patients) {
  const more = patients.length > MOST_TAGS && h("small", `and ${patients.length - MOST_TAGS} more`);
  const shown = patients.slice(0, MOST_TAGS).map((each) => patientLink(each.id));
  return patients.length > 0 && part(title, h("div.badges", shown, more));
}

const notices = (party, { id }) => channelsOf(party, id).map((each) => h("p", each.address));
const contact = (party, record) => command("Notices", () => editContact(party, record));

const requesting = (site) => command("Request resources", () => editRequest({ site: site.id }));

const KINDS = {
  site: (site) => ({
    values: {
      "On scene": tallyBadges(waitingAt(site.id)),
      "First count": firstCount(site),
      "Major incident": picture().estimates[site.id]?.major_incident && "Declared",
      ...Object.fromEntries(Object.entries(METHANE).map(([name, label]) => [label, picture().estimates[site.id]?.[name]])),
      Helicopter: site.landing ? "Can land" : "Cannot land",
    },
    commands: [requesting(site), siteCommands(site)],
    patients: tags("On scene", waitingAt(site.id)),
  }),
  hospital: (hospital) => ({
    values: {
      Distance: distanceOf(hospital),
      State: hospital.diverting ? mark("warning", "Diverting") : "Receiving",
      "Free now": [bedBadges(hospital.free), hospital.assumed && mark("warning", "Assumed")],
      "Not promised": bedBadges(hospital.left),
      Teams: teamBadges(hospital),
      Arrived: hospital.arrived,
      Offers: offersOf(hospital),
      Notices: notices("hospital", hospital),
    },
    commands: [hospitalCommands(hospital), teamsCommand(hospital), contact("hospital", hospital), emptyCommand(hospital)],
    radio: [acknowledgeCommand("hospital", hospital.id)],
    patients: [
      tags("Expected", people().filter((each) => each.hospital === hospital.id && isUnderway(each))),
      tags("Here", patientsIn(hospital.id)),
      tags("To be transferred", waitingAt(hospital.id)),
    ],
  }),
  depot: (depot) => ({
    values: {
      Stock: stockOf(depot).map((line) => h("p", line)),
      Vehicles: all("vehicles").filter((each) => each.at === depot.id).map((each) => link("vehicle", each.id)),
    },
  }),
  vehicle: (vehicle) => ({
    values: {
      Type: term("vehicles", vehicle.type),
      State: [dutyOf(vehicle), silence(vehicle)],
      "Bound for": link("hospital", passengersOf(vehicle.id)[0]?.hospital),
      "Stands by at": placeName(vehicle.stand_by?.site),
      Notices: notices("vehicle", vehicle),
    },
    commands: [serviceCommand(vehicle), contact("vehicle", vehicle)],
    radio: radioCommands(vehicle),
    patients: tags("Patients", passengersOf(vehicle.id)),
  }),
  responder: (responder) => ({ values: { Type: term("responders", responder.type), State: silence(responder) } }),
  closure: (closure) => ({ values: { Radius: `${closure.radius_m} m` } }),
  reader: () => ({}),
};

function foundSite(site) {
  return [
    h("p.faint", "Larrey has grouped these patients by their positions, and sends vehicles here."),
    facts({ "On scene": tallyBadges(waitingAt(site.id)), Position: positionOf(pointOf(site)) }),
    actions(command("Name this site", () => editRecord("site", site), "primary"), requesting(site), siteCommands(site)),
    tags("On scene", waitingAt(site.id)),
  ];
}

export function recordDetails(kind, record) {
  if (kind === "found_site") return foundSite(record);
  const { values, commands, radio, patients } = KINDS[kind](record);
  const isPlaced = kind !== "vehicle" && kind !== "responder";
  return [
    facts({ ...values, Position: positionOf(pointOf(record)) }),
    actions(commands),
    actions(
      command("Edit", () => editRecord(kind, record)),
      isPlaced && command("Move", () => moveOnMap(kind, record)),
      command(kind === "closure" ? "Reopen road" : "Remove", () => removeRecord(kind, record), "danger"),
    ),
    radio?.some(Boolean) && part("Heard by radio", actions(radio)),
    patients,
  ];
}
