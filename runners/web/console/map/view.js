// The live map.

import { h, morph } from "../../shared/dom.js";
import { badge, LIVING } from "../../shared/triage.js";
import { icon } from "../controls/icons.js";
import { capital, pointOf } from "../reading.js";
import { loadOf, rankedHospitals, scenePoints } from "../relevance.js";
import { all, mayCommand, picture, select, state } from "../state.js";
import { baseMap } from "./base.js";
import { groundLayer, locatedPatients } from "./ground.js";
import { picker } from "./picker.js";
import { placeLayer } from "./places.js";
import { flatOnce } from "./sheet.js";
import { closeRoad, equip, placeOnMap } from "./tools.js";
import { locatedUnits, unitLayer } from "./units.js";

const REACH_PIXELS = 18;
const KEYS = {
  vehicle: "Vehicle",
  responder: "Responder and track",
  approach: "Way to the patient",
  onward: "Way to hospital",
};

function thingAt(map, where) {
  const [target, scale] = [map.project(where, 0), 2 ** map.getZoom()];
  const things = [
    ...locatedUnits().map(({ kind, unit }) => ({ kind, id: unit.id, point: unit.point })),
    ...locatedPatients().map(({ id, at }) => ({ kind: "patient", id, point: at })),
  ].map((thing) => ({ ...thing, gap: flatOnce(thing.point).distanceTo(target) * scale }));
  return things.reduce((best, each) => (each.gap < best.gap ? each : best), { kind: null, gap: REACH_PIXELS });
}

function selectedPoint() {
  const { kind, id } = state.selection ?? {};
  const thing = kind && picture()[`${kind}s`][id];
  if (kind !== "patient") return thing && pointOf(thing);
  return thing?.stage === "loaded" ? picture().vehicles[thing.vehicle]?.point : thing?.at;
}

function toolbar(fit) {
  const tool = (symbol, words, onclick, label) =>
    h("button", { "data-key": words, "aria-label": label, onclick: () => onclick() }, icon(symbol), words);
  const placing = (kind) => tool("add", capital(kind), () => placeOnMap(kind), `Place a ${kind}`);
  const orders = [tool("closure", "Close a road", closeRoad), ["site", "hospital", "depot", "vehicle"].map(placing)];
  const scene = () => [...scenePoints(), ...locatedPatients().map((each) => each.at)];
  const involved = () => [...rankedHospitals().filter(loadOf), ...all("depots"), ...all("vehicles")].map(pointOf);
  const framing = scenePoints().length > 0 && [
    tool("preparedness", "Scene", () => fit(scene())),
    tool("fit", "Show all", () => fit([...scene(), ...involved().filter(Boolean)])),
  ];
  return [framing || tool("fit", "Show all", fit), mayCommand() && orders];
}

export function mapView() {
  const base = baseMap("Map of the incident");
  const { map } = base;
  const layers = [base.update, groundLayer(map), unitLayer(map), placeLayer(map)];
  map.on("click", ({ latlng, originalEvent }) => {
    // By now the button that was clicked may have been drawn anew, so its path is asked and not its parents.
    if (pointer.isPicking() || originalEvent.composedPath().some((each) => each.matches?.(".place"))) return;
    const { kind, id } = thingAt(map, latlng);
    select(kind, id);
  });
  const [pointer, tools] = [picker(map), h("div.tools", { role: "toolbar", "aria-label": "Map tools" })];
  equip(map, pointer.pick);
  const keys = Object.entries(KEYS).map(([name, words]) => h("span", h("i.key", { class: name }), words));
  const legend = h("p.legend", h("span.badges", LIVING.map((each) => badge(each))), keys);
  let followed = null;

  function update() {
    layers.forEach((layer) => layer());
    morph(tools, toolbar(base.fit));
    if (state.selection === followed) return;
    followed = state.selection;
    map.invalidateSize();
    if (selectedPoint()) map.panInside(selectedPoint(), { padding: [60, 60], animate: false });
  }

  return { element: h("div.mapped", h("div.canvas", tools, pointer.element, base.element), legend), update };
}
