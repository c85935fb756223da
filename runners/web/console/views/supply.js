// What the sites ask for, what the depots send, and how that lowers the risk.

import { h } from "../../shared/dom.js";
import { countdown } from "../../shared/times.js";
import { riskCurves } from "../charts/risk.js";
import { actions, command, link } from "../controls/buttons.js";
import { card, mark, view } from "../controls/parts.js";
import { pagedTable } from "../controls/table.js";
import { loadTable } from "../orders/imports.js";
import { order } from "../orders/order.js";
import { unmet } from "../orders/outcomes.js";
import { editRecord } from "../orders/records.js";
import { editRequest, liftDispatch, overrideDispatch, requestKey, routeKey, withdraw } from "../orders/supply.js";
import { deliveriesFor, placeName, stockOf, sum } from "../reading.js";
import { all, mayCommand, now, picture, time } from "../state.js";

const about = ({ resource, site }) => `${resource} for ${placeName(site)}`;
const hasArrived = ({ eta }) => Date.parse(eta) <= now();
const ROUTE = {
  From: (each) => link("depot", each.depot),
  To: (each) => link("site", each.site),
  Resource: (each) => each.resource,
  "#Units": (each) => each.quantity,
};

function requests({ requests }) {
  const sent = (request) => sum(deliveriesFor(request).map((each) => each.quantity));
  const changing = (each) => [
    command("Change", () => editRequest(each), "", about(each)),
    command("Withdraw", () => withdraw(each), "", about(each)),
  ];
  const columns = {
    Site: ROUTE.To,
    Resource: ROUTE.Resource,
    "#Priority": (each) => each.priority,
    "#Asked": (each) => each.quantity,
    "#Sent": sent,
    State: (each) => (sent(each) < each.quantity ? mark("warning", `${each.quantity - sent(each)} short`) : "Met"),
    Actions: mayCommand() && ((each) => actions(changing(each))),
  };
  const asking = [
    command("Request resources", () => editRequest(), "primary"),
    command("Load requests", () => loadTable("requests")),
  ];
  const ranked = [...requests].sort((one, other) => other.priority - one.priority);
  return card("Requests", asking, pagedTable("Requests", columns, ranked, { key: requestKey }));
}

function proposed({ proposal, proposed: shipments }) {
  const outcome = ({ supply }) =>
    supply.proposal ? unmet("The dispatches have changed meanwhile, and still wait.") : "The dispatches are approved.";
  const approval = command("Approve", () => order(outcome, { kind: "approval", proposal }), "primary", "the dispatches");
  const listing = pagedTable("Proposed dispatches", ROUTE, shipments, { key: () => null });
  return proposal && card("Proposed dispatches", h("div", { "data-key": proposal }, approval), listing);
}

function dispatches({ shipments }) {
  const overriding = (each) => command("Override", () => overrideDispatch(each), "", about(each));
  const columns = {
    ...ROUTE,
    Due: (each) => [time(each.eta), !hasArrived(each) && ` (${countdown(each.eta, now())})`],
    Actions: mayCommand() && ((each) => actions(!hasArrived(each) && overriding(each))),
  };
  const listing = pagedTable("Dispatches", columns, shipments, { key: (each) => `${routeKey(each)} ${each.ordered}` });
  return card("Dispatches", command("Override a dispatch", () => overrideDispatch()), listing);
}

function overrides({ pins }) {
  const lifting = (each) => actions(command("Lift", () => liftDispatch(each), "", about(each)));
  const columns = { ...ROUTE, Actions: mayCommand() && lifting };
  return pins.length > 0 && card("Overrides", null, pagedTable("Overrides", columns, pins, { key: routeKey }));
}

function depots() {
  const columns = { Depot: (each) => link("depot", each.id), "In stock": (each) => stockOf(each).join(", ") };
  const adding = [command("Add a depot", () => editRecord("depot")), command("Load depots", () => loadTable("depots"))];
  return card("Depots", adding, pagedTable("Depots", columns, all("depots")));
}

const risk = ({ requests }) => requests.length > 0 && card("Risk", null, riskCurves());

export const supplyView = () =>
  view(() => [proposed, requests, risk, dispatches, overrides, depots].map((part) => part(picture().supply)));
