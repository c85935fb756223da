// What the unit is to do next: a crew's orders and route, or a responder's tasks.

import { h, morph } from "../../shared/dom.js";
import { isInService, ordersOf, tasksOf } from "../data/duties.js";
import { bearingWords } from "../parts/bearing.js";
import { icon } from "../parts/icons.js";
import { routeMap } from "../parts/route-map.js";
import { orderCard } from "./order-card.js";
import { taskCard } from "./task-card.js";

function idleWords(app) {
  const { unit, unitKind, picture } = app.session;
  if (!unit) return ["No unit", "Say who you are under Device, and your orders appear here."];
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

  function idle() {
    const [title, hint] = idleWords(app);
    return h("div.idle", icon("orders"), h("h2", title), h("p.faint", hint));
  }

  function refresh() {
    const trips = ordersOf(app);
    const drawn = [...trips.map((order) => orderCard(app, order)), ...tasksOf(app).map(taskWithBearing)];
    morph(cards, drawn.length ? drawn : idle());
    const driven = trips.filter((order) => !order.isCancelled);
    map.show(driven.find((order) => !order.isLoaded) ?? driven[0]);
  }

  return { element: h("section.orders", cards, map.element), refresh };
}
