// What the unit is to do next: a crew's orders and route, or a responder's tasks.

import { h, morph } from "../../shared/dom.js";
import { isInService, ordersOf, standByOf, tasksOf } from "../data/duties.js";
import { allSites, siteAmong } from "../data/sites.js";
import { bearingWords } from "../parts/bearing.js";
import { icon } from "../parts/icons.js";
import { routeMap } from "../parts/route-map.js";
import { openLoadingSheet } from "./loading-sheet.js";
import { orderCard, standByCard, tripCard } from "./order-card.js";
import { taskCard } from "./task-card.js";

const MOST_UNFOLDED = 3;

/** A full bus would push the map out of sight. */
function riders(cards) {
  if (cards.length <= MOST_UNFOLDED) return cards;
  return [h("details.riders", { "data-key": "riders" }, h("summary", "Each patient"), h("div.stack", cards))];
}

function idleWords(app) {
  const { unit, unitKind, picture } = app.session;
  if (!unitKind) return ["No orders", `The incident has no vehicle or responder ${unit}, as far as is known here.`];
  if (unitKind === "responder") return ["No task now", "Go on with triage. Tasks appear as patients are tagged."];
  if (!isInService(app)) return ["Out of service", "You get no orders until you are back in service, under Device."];
  const hint = picture.incident.held ? "The commander holds all transport." : "The phone rings for the next.";
  return ["No order now", hint];
}

export function orders(app) {
  const { session, locator } = app;
  const [cards, map] = [h("div.stack"), routeMap(app)];

  function taskWithBearing(task, n) {
    const [patient, site] = [session.picture.patients[task.patients[0]], session.picture.sites[task.site]];
    const bearing = bearingWords(locator.fix, patient?.at ?? (site && [site.lat, site.lon]));
    return taskCard(app, { task, patient, bearing, isNext: n === 0 });
  }

  function loadAnother() {
    const ordered = session.picture.fleet[session.unit]?.site;
    openLoadingSheet(app, session.unit, ordered ?? siteAmong(app, allSites(app))?.id ?? "");
  }

  function idle() {
    const [title, hint] = idleWords(app);
    return h("div.idle", icon("orders"), h("h2", title), h("p.faint", hint));
  }

  function refresh() {
    const trips = ordersOf(app);
    const driven = trips.filter((order) => !order.isCancelled);
    const trip = tripCard(app, trips);
    const drawn = [
      trip,
      ...trips.filter((order) => order.isCancelled).map((order) => orderCard(app, order)),
      ...riders(driven.map((order) => orderCard(app, order, !trip))),
      standByOf(app) && standByCard(app, standByOf(app)),
      ...tasksOf(app).map(taskWithBearing),
    ].filter(Boolean);
    const another = h("button", { "data-key": "another", onclick: loadAnother }, icon("plus"), "Load another patient");
    morph(cards, drawn.length ? drawn : idle(), session.unitKind === "vehicle" && another);
    const isBound = (order) => order.isLoaded && !order.patient.brought_in;
    map.show(driven.find(isBound) ?? driven.find((order) => !order.isLoaded) ?? driven[0]);
  }

  return { element: h("section.orders", cards, map.element), refresh };
}
