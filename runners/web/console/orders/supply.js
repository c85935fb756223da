// Requests for resources, and overriding which depot sends what.

import { h } from "../../shared/dom.js";
import { ask } from "../controls/dialog.js";
import { choice, number, text } from "../controls/fields.js";
import { figures, notes } from "../controls/parts.js";
import { entryOf, siteChoice } from "../controls/places.js";
import { scrolling, table } from "../controls/table.js";
import { groupBy, placeName, resources, sum } from "../reading.js";
import { all, picture } from "../state.js";
import { issue, order } from "./order.js";
import { ofDispatch, ofRequest } from "./outcomes.js";
import { shift, trialOf } from "./override.js";
import { optionsOf } from "./records.js";

const resourceField = (value) => text("Resource", value, { required: true, suggestions: resources() });
export const requestKey = ({ site, resource, priority }) => [site, resource, priority].join("\n");
export const routeKey = ({ depot, site, resource }) => [depot, site, resource].join("\n");

const withdrawal = (request) => ({ kind: "request", record: { ...request, quantity: 0 } });
export const withdraw = (request) => order("The request is withdrawn.", withdrawal(request));

/** A new request adds to one for the same site, resource and priority, which the server would replace. */
export function editRequest(known = {}) {
  const earlier = known.quantity && known;
  function submit(record) {
    const isSame = earlier && requestKey(earlier) === requestKey(record);
    const twin = !isSame && picture().supply.requests.find((each) => requestKey(each) === requestKey(record));
    const quantity = record.quantity + (twin?.quantity ?? 0);
    const replaced = earlier && !isSame ? [withdrawal(earlier)] : [];
    const request = { ...record, quantity };
    return issue(ofRequest(request), entryOf(record.site), replaced, { kind: "request", record: request });
  }
  const fields = {
    site: siteChoice("Site", known.site),
    resource: resourceField(known.resource),
    quantity: number("Quantity", known.quantity ?? known.asked, { min: 1, required: true }),
    priority: number("Priority", known.priority ?? 5, { min: 1, max: 10, required: true, hint: "10 comes first." }),
  };
  ask({ title: earlier ? "Change the request" : "Request resources", fields, submit, confirm: "Request" });
}

function costOf({ before, after, obstacles }) {
  const [was, is] = [before, after].map((each) => groupBy(each.shipments, routeKey));
  const units = (routes, row) => sum((routes.get(routeKey(row)) ?? []).map((each) => each.quantity));
  const routes = [...new Map([...was, ...is]).values()].map(([first]) => first);
  const columns = {
    From: (row) => placeName(row.depot),
    To: (row) => placeName(row.site),
    Resource: (row) => row.resource,
    "#Now": (row) => units(was, row),
    "#With the override": (row) => h("b", units(is, row)),
  };
  const differing = routes.filter((row) => units(was, row) !== units(is, row));
  return [
    h("h3", "What it costs"),
    notes(obstacles.map((cause) => `This cannot be kept now: ${cause}.`)),
    figures({
      "Cost, as priority × minutes × units": shift(before.supply_cost, after.supply_cost),
      "Units not sent": shift(before.unmet_units, after.unmet_units),
    }),
    differing.length ? scrolling("Changes", table("Changes", columns, differing, routeKey)) : h("p", "No change."),
  ];
}

export function overrideDispatch(known = {}) {
  const pin = (values) => ({ kind: "supply_pin", ...values });
  ask({
    title: "Override a dispatch",
    wide: true,
    fields: {
      depot: choice("Depot", known.depot, optionsOf(all("depots"))),
      site: choice("Site", known.site, optionsOf(all("sites"))),
      resource: resourceField(known.resource),
      quantity: number("Quantity", known.quantity, { required: true, hint: "Exactly so many. 0 forbids it." }),
    },
    preview: async (values) => costOf(await trialOf(pin(values))),
    submit: (values) => issue(ofDispatch(values), pin(values)),
    confirm: "Confirm override",
  });
}

export const liftDispatch = ({ depot, site, resource }) =>
  order("The override is lifted.", { kind: "supply_pin", depot, site, resource });
