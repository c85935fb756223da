// What a commander does by pointing at the map.

import { flat, unpack } from "../../shared/streets.js";
import { complain } from "../controls/toasts.js";
import { order } from "../orders/order.js";
import { editRecord, freshId } from "../orders/records.js";
import { titleOf } from "../reading.js";
import { select, show } from "../state.js";
import { streets } from "./base.js";

// Small enough to leave the next street open, and the carriageway beside it shut.
const CLOSURE_METRES = 20;
const REACH_PIXELS = 24;

let pointing = null;

/** The map view lends its map and its picker. */
export const equip = (map, pick) => (pointing = { map, pick });

function nearestOnStreet(point, lines) {
  const [target, { closestPointOnSegment }] = [flat([point.lat, point.lon]), L.LineUtil];
  let nearest = { gap: Infinity };
  for (const line of lines.map((steps) => unpack(steps).map(flat))) {
    for (let end = 1; end < line.length; end++) {
      const at = closestPointOnSegment(target, line[end - 1], line[end]);
      if (at.distanceTo(target) < nearest.gap) nearest = { at, gap: at.distanceTo(target) };
    }
  }
  return nearest;
}

export async function closeRoad(words = "Click the road to close") {
  const { map, pick } = pointing;
  const lines = Object.values(streets()?.streets ?? {}).flat();
  if (!lines.length) return complain(new Error("There is no road to close. Load a road map under Files."));
  const point = await pick(words);
  if (!point) return;
  const { at, gap } = nearestOnStreet(point, lines);
  if (gap * 2 ** map.getZoom() > REACH_PIXELS) return closeRoad("There is no road there. Click the road to close");
  const { lat, lng: lon } = map.unproject(at, 0);
  const record = { id: freshId("closure"), lat, lon, radius_m: CLOSURE_METRES };
  await order("The road is closed.", { kind: "closure", record });
}

export async function placeOnMap(kind) {
  if (pointing.map.getContainer().matches(".void:not(.loading)")) return editRecord(kind);
  const point = await pointing.pick(`Click where the ${kind} is`);
  if (point) editRecord(kind, point);
}

export async function pointOnMap(words) {
  show("map");
  select(null);
  // The map view is made, if it has not been yet, when the change is drawn.
  await new Promise(requestAnimationFrame);
  return pointing.pick(words);
}

export async function moveOnMap(kind, record) {
  const point = await pointOnMap(`Click where ${titleOf(record)} is`);
  if (point) editRecord(kind, { ...record, ...point });
}
