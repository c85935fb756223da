// What a hospital or vehicle can take, and how it is told of its orders.

import { command, toggle } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { choice, number, rows, text } from "../controls/fields.js";
import { capital, titleOf } from "../reading.js";
import { picture } from "../state.js";
import { issue, order } from "./order.js";
import { bedFields, bedsOf } from "./records.js";

const SERVICES = Object.entries({ SMSService: "SMS", EmailService: "E-mail", XMPPService: "XMPP" });

function setBeds(hospital) {
  ask({
    title: `Free beds at ${titleOf(hospital)}`,
    intro: "The beds that are empty now, also those that are promised to patients on their way.",
    fields: bedFields(hospital.free),
    submit: (values) => issue("The beds are saved.", { kind: "beds", hospital: hospital.id, free: bedsOf(values) }),
  });
}

function setTeams(hospital) {
  const field = (colour) => number(`${capital(colour)} teams`, hospital.teams_planned?.[colour], { required: true });
  ask({
    title: `Teams at ${titleOf(hospital)}`,
    intro: "How many patients of each colour it treats at once.",
    fields: { red: field("red"), yellow: field("yellow") },
    submit: (teams) => issue("The teams are saved.", { kind: "teams", hospital: hospital.id, ...teams }),
  });
}

export const teamsCommand = (hospital) => command("Set teams", () => setTeams(hospital), "", `of ${titleOf(hospital)}`);

export function hospitalCommands(hospital) {
  const [diverting, name] = [!hospital.diverting, titleOf(hospital)];
  const words = `${name} ${diverting ? "takes no more patients" : "takes patients again"}.`;
  const divert = () => order(words, { kind: "diversion", hospital: hospital.id, diverting });
  return [
    command("Set beds", () => setBeds(hospital), "", `of ${name}`),
    toggle(`diversion/${hospital.id}`, diverting ? "Divert" : "Stop diverting", divert, name),
  ];
}

export function serviceCommand({ id, in_service: isIn }) {
  const report = { kind: "service", vehicle: id, in_service: !isIn };
  const change = () => order(`${id} is ${isIn ? "out of" : "in"} service.`, report);
  return toggle(`vehicle/${id}`, isIn ? "Stand down" : "Put in service", change, id);
}

export const channelsOf = (party, id) => picture().contacts[`${party}/${id}`] ?? [];

export function editContact(party, record) {
  const row = (way) => ({ address: text("Address", way.address), service: choice("By", way.service, SERVICES) });
  ask({
    title: `Notices to ${titleOf(record)}`,
    fields: { channels: rows("In the order to be tried", channelsOf(party, record.id), row, "Add a way") },
    submit: ({ channels }) => issue("The contact is saved.", { kind: "contact", party, id: record.id, channels }),
  });
}
