// What needs a decision, each with the step that answers it.

import { h } from "../../shared/dom.js";
import { action, actions, command, patientLink } from "../controls/buttons.js";
import { icon } from "../controls/icons.js";
import { mark } from "../controls/parts.js";
import { arrivalCommands, keepPlaces } from "../orders/whereabouts.js";
import { settle } from "../orders/conflict.js";
import { decideCommand } from "../orders/doubts.js";
import { holdSome } from "../orders/holding.js";
import { approveCommand, liftOverride } from "../orders/override.js";
import { decontaminatedCommand, freedCommand } from "../orders/patients.js";
import { unloadedCommand } from "../orders/radio.js";
import { editRecord } from "../orders/records.js";
import { editRequest } from "../orders/supply.js";
import { transferCommands } from "../orders/transfers.js";
import { isPlanned, isUnderway, people, plural, siteOf } from "../reading.js";
import { changed, picture, select, show } from "../state.js";
import { listPatients } from "../views/patients.js";

const [MOST_ALERTS, MOST_TAGS] = [4, 4];
let isUnfolded = false;

const proposals = () => people().filter((each) => each.proposal && isUnderway(each));
const opening = (view) => action(`Show ${view}`, () => show(view));

const showing = (vehicle) => action(`Show ${vehicle}`, () => select("vehicle", vehicle));
const named = (alert) => alert.patients.slice(0, MOST_TAGS).map((tag) => picture().patients[tag]);

const locating = (vehicle) =>
  vehicle && command("Enter position", () => editRecord("vehicle", { ...vehicle, place: undefined }), "", vehicle.id);

function answers(alert) {
  if (alert.conflict) return command("Settle", () => settle(alert), "primary", alert.conflict.tags.join(" and "));
  if (["doubt-triage", "doubt-worse", "doubt-vitals", "doubt-findings"].includes(alert.id)) {
    return alert.patients.slice(0, MOST_TAGS).map((tag) => decideCommand(picture().patients[tag], true));
  }
  switch (alert.id) {
    case "to-approve": {
      const review = () => listPatients({ where: "proposed" });
      return [approveCommand("Approve all", proposals()), action("Review", review)];
    }
    case "red-waiting": {
      const wanted = { site: siteOf(picture().patients[alert.patients[0]]), resource: "ALSAmbulance", priority: 10 };
      return !picture().incident.held && command("Request vehicles", () => editRequest(wanted));
    }
    case "red-held":
      return command("Release some", () => holdSome(false));
    case "red-trapped":
    case "pinned-trapped":
      return named(alert).map((each) => freedCommand(each, true));
    case "still-in-vehicle":
      return named(alert).map(unloadedCommand);
    case "lapsed":
      return named(alert).map((each) => command(`Lift for ${each.id}`, () => liftOverride(each)));
    case "contamination":
      return named(alert).map((each) => decontaminatedCommand(each, true));
    case "transfer":
      // One at a time, the most urgent first.
      return h("div.actions", { "data-key": alert.patients[0] }, transferCommands(named(alert)[0], true));
    case "unanswered-hospital":
    case "no-bed":
    case "unconfirmed":
    case "beds":
    case "overbooked":
      return opening("hospitals");
    case "doubted-arrival":
    case "unloaded-arrival":
    case "still-aboard":
    case "brought-in":
      return alert.patients.length === 1 && arrivalCommands(picture().patients[alert.patients[0]]);
    case "doubted-position":
      return command("Keep the planned place", () => keepPlaces(alert.patients));
    case "unanswered-vehicle":
    case "doubted-unit":
    case "held-by-closed":
    case "silent":
      return opening("units");
    default:
      if (alert.id.startsWith("deviation-")) return showing(alert.id.replace("deviation-", ""));
      if (alert.id.startsWith("stranded-")) return locating(picture().vehicles[alert.id.replace("stranded-", "")]);
      return alert.id.startsWith("supply") && opening("supply");
  }
}

function item(alert) {
  const { id, level, text, patients } = alert;
  const more = patients.length > MOST_TAGS && action("More", () => listPatients({ alert: id }), "link", "patients");
  const first = patients.slice(0, MOST_TAGS).map((tag) => patientLink(tag));
  const tags = first.length > 0 && h("div.badges", first, more);
  const words = h("p", h("span.unseen", `${level}: `), text);
  return h("li", { "data-key": id, class: level }, icon(level), h("div", words, tags, actions(answers(alert))));
}

/** Most alerts follow from the plan, so their absence means nothing until there is one. */
function calm() {
  const isUnplanned = (each) => isPlanned(each) && !each.order && !each.proposal;
  const open = picture().incident.closed ? [] : people().filter(isUnplanned);
  return open.length ? `Planning for ${plural(open.length, "patient")}…` : mark("done", "Nothing at the moment");
}

export function decisions() {
  const alerts = picture().alerts.all;
  const shown = alerts.filter((each, place) => isUnfolded || place < MOST_ALERTS || each.level === "critical");
  const fold = () => changed((isUnfolded = !isUnfolded));
  const hidden = alerts.length - shown.length;
  return h(
    "section.decisions",
    { "data-key": "decisions", "aria-label": "Needs a decision" },
    h("h2", "Needs a decision", alerts.length > 0 && h("b.count", alerts.length)),
    h("ul", { "aria-live": "polite", "aria-relevant": "additions" }, shown.map(item)),
    alerts.length === 0 && h("p", calm()),
    (hidden > 0 || isUnfolded) && action(isUnfolded ? "Show fewer" : `Show ${hidden} more`, fold, "link"),
  );
}
