// Vehicles and responders, those who have gone silent first.

import { h } from "../../shared/dom.js";
import { actions, command, link, patientLink } from "../controls/buttons.js";
import { card, tallyBadges, view } from "../controls/parts.js";
import { pagedTable } from "../controls/table.js";
import { silence } from "../details/record.js";
import { holdingCard } from "../orders/holding.js";
import { loadTable } from "../orders/imports.js";
import { nextStepCommand } from "../orders/radio.js";
import { serviceCommand } from "../orders/readiness.js";
import { editRecord } from "../orders/records.js";
import { capital, dutyOf, passengersOf, placeName, term } from "../reading.js";
import { all, mayCommand, time } from "../state.js";

const MOST_TAGS = 3;
const silentFirst = (section) => all(section).sort((one, other) => other.silent - one.silent);

function passengers(vehicle) {
  const riding = passengersOf(vehicle.id);
  if (riding.length > MOST_TAGS) return tallyBadges(riding);
  return h("div.badges", riding.map(({ id }) => patientLink(id)));
}

function vehicles() {
  const first = (vehicle) => passengersOf(vehicle.id)[0] ?? {};
  const columns = {
    Vehicle: (each) => [link("vehicle", each.id), h("small.below", capital(term("vehicles", each.type)))],
    State: (each) => [dutyOf(each), silence(each)],
    Patients: passengers,
    "Bound for": (each) => (each.stand_by ? placeName(each.stand_by.site) : link("hospital", first(each).hospital)),
    "#Due": (each) => time(first(each).eta),
    Actions: mayCommand() && ((each) => actions(nextStepCommand(each) || serviceCommand(each))),
  };
  const adding = [
    command("Add a vehicle", () => editRecord("vehicle")),
    command("Load vehicles", () => loadTable("vehicles")),
  ];
  return card("Vehicles", adding, pagedTable("Vehicles", columns, silentFirst("vehicles")));
}

function responders() {
  const columns = {
    Responder: (each) => link("responder", each.id),
    Type: (each) => capital(term("responders", each.type)),
    "Started at": (each) => placeName(each.at),
    Position: (each) => silence(each) || (each.place ? "None reported" : "Reported"),
  };
  const adding = command("Add a responder", () => editRecord("responder"));
  return card("Responders", adding, pagedTable("Responders", columns, silentFirst("responders")));
}

export const unitsView = () => view(() => [holdingCard(), vehicles(), responders()]);
