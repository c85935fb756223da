// The incident as a whole: its rules, sites and closures, what was decided, and the other incidents.

import { get, post } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { signOut } from "../../shared/sign-in.js";
import { dated } from "../../shared/times.js";
import { action, actions, command, link, placeLink, toggle } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { awaited, card, facts, tallyBadges, view } from "../controls/parts.js";
import { pagedTable } from "../controls/table.js";
import { fetched } from "../fetched.js";
import { decisionsIn } from "../log.js";
import { firstCount, firstReport, siteCommands } from "../orders/first-report.js";
import { given, issue, order, undo } from "../orders/order.js";
import { PRIORITIES, priorityCommand } from "../orders/priority.js";
import { editRecord, removeRecord } from "../orders/records.js";
import { startIncident } from "../orders/start.js";
import { isUnderway, people, plural, sites, titleOf, waitingAt } from "../reading.js";
import { all, isCommander, mayCommand, path, picture, read, state, switchTo, time } from "../state.js";

const CLOSING = "No more orders go out. Only those who are aboard keep their vehicle and bed, until they arrive.";
const decided = fetched(() => read("decisions", { together: true }), 5);
const incidents = fetched(() => get("/api/incidents"), 10);

function close() {
  const left = plural(people().filter(isUnderway).length, "patient is", "patients are");
  const intro = `${left} on scene or on the way. ${CLOSING}`;
  const submit = () => issue("The incident is closed.", { kind: "closing" });
  ask({ title: "Close the incident", intro, submit, confirm: "Close the incident", look: "danger" });
}

function erase() {
  const intro = "Names, injuries and treatment are erased for good. Tags, colours, places and times stay.";
  ask({ title: "Erase personal data", intro, submit: () => post(path("erasure")), confirm: "Erase", look: "danger" });
}

function summary({ start, zone, closed, erased, vetted, priority, triage_system: system }) {
  const words = vetted ? "Orders go out without approval." : "Orders wait for your approval.";
  const vet = () => order(words, { kind: "vetting", required: !vetted });
  const commands = [
    priorityCommand(),
    toggle("vetting", vetted ? "Stop requiring approval" : "Require approval", vet),
    command("Close the incident", close, "danger"),
    isCommander() && closed && !erased && action("Erase personal data", erase, "danger"),
  ];
  const values = {
    Started: `${dated(start, zone)} (${zone})`,
    Closed: dated(closed, zone),
    Triage: system.toUpperCase(),
    Orders: vetted ? "Wait for a commander's approval" : "Go out as the agents agree them",
    Priority: PRIORITIES[priority],
    "Personal data": erased && "Erased",
  };
  return card("This incident", commands, facts(values));
}

function siteList() {
  const columns = {
    Site: (each) => placeLink(each.id),
    "On scene": (each) => tallyBadges(waitingAt(each.id)),
    "First count": firstCount,
    Actions: mayCommand() && ((each) => actions(siteCommands(each))),
  };
  const adding = [command("Report a new site", () => firstReport()), command("Add a site", () => editRecord("site"))];
  return card("Sites", adding, pagedTable("Sites", columns, sites()));
}

function closures() {
  const reopening = (each) => actions(command("Reopen", () => removeRecord("closure", each), "", titleOf(each)));
  const columns = {
    Closure: (each) => link("closure", each.id),
    "#Radius": (each) => `${each.radius_m} m`,
    Actions: mayCommand() && reopening,
  };
  return all("closures").length > 0 && card("Closed roads", null, pagedTable("Closed roads", columns, all("closures")));
}

function decisions(events) {
  const undoing = ({ standing, words, retracted, retractable }) =>
    retracted ? h("small", "Undone") : retractable && !state.replay && action("Undo", () => undo(standing), "", words);
  const columns = {
    Time: (each) => time(each.at, { seconds: true }),
    Decision: (each) => (each.retracted ? h("s", each.words) : each.words),
    By: (each) => each.by,
    Actions: (each) => actions(undoing(each)),
  };
  return pagedTable("Decisions", columns, decisionsIn(events), { empty: "None yet." });
}

function others(listed) {
  const opening = (each) => action("Show", () => switchTo(each.id), "", titleOf(each));
  const columns = {
    Incident: (each) => [titleOf(each), each.drill && h("span.flag", "Drill")],
    Started: (each) => dated(each.start, each.zone),
    State: (each) => (each.closed ? "Closed" : "Open"),
    Actions: (each) => actions(each.id === state.stream.incident ? h("small", "Shown") : opening(each)),
  };
  return pagedTable("All incidents", columns, listed);
}

function draw() {
  const leaving = [isCommander() && action("Start an incident", startIncident), action("Sign out", signOut)];
  return [
    summary(picture().incident),
    siteList(),
    isCommander() && card("Decisions", null, awaited(decided(given), decisions)),
    closures(),
    card("All incidents", leaving, awaited(incidents(given), others)),
  ];
}

export const incidentView = () => view(draw);
