// A survey on the map: streets or points coloured by response time, and the depots with their units.

import { h } from "../../shared/dom.js";
import { flat, unpack } from "../../shared/streets.js";
import { isDark, onTheme } from "../../shared/theme.js";
import { sheet } from "../map/sheet.js";
import { paint } from "../map/symbols.js";

const FIRST_DARK_BAND = 5;

function trace(pen, points) {
  points.forEach(({ x, y }, number) => pen[number ? "lineTo" : "moveTo"](x, y));
}

function drawRegion(pen, place, corners) {
  const [a, b] = corners;
  const outline = corners.length === 2 ? [a, [a[0], b[1]], b, [b[0], a[1]]] : corners;
  pen.beginPath();
  trace(pen, outline.map(flat).map(place));
  pen.closePath();
  for (const { x, y } of corners.map(flat).map(place)) pen.rect(x - 2, y - 2, 4, 4);
  Object.assign(pen, { strokeStyle: paint("accent"), lineWidth: 2 }).stroke();
}

function drawTimes(pen, place, { heat, points, colours }, side) {
  for (const { bands, lines } of heat) {
    pen.beginPath();
    for (const steps of lines) trace(pen, unpack(steps).map(flat).map(place));
    // The latest bands are nearly black, and must not vanish on a dark map.
    if (isDark() && bands[side] >= FIRST_DARK_BAND) Object.assign(pen, { strokeStyle: "#fff", lineWidth: 7 }).stroke();
    Object.assign(pen, { strokeStyle: colours[bands[side]], lineWidth: 4 }).stroke();
  }
  for (const { at, bands } of heat.length ? [] : points) {
    const { x, y } = place(flat(at));
    pen.beginPath();
    pen.arc(x, y, points.length > 50 ? 6 : 12, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colours[bands[side]], strokeStyle: paint("edge"), lineWidth: 1 }).fill();
    pen.stroke();
  }
}

function depotMarker(name, { at, units }, isChanged) {
  const label = h("span.label", h("b", name), isChanged && h("small", "changed"));
  const html = h("span.place.stocked", { class: isChanged && "selected" }, h("span.symbol", units), label);
  const icon = L.divIcon({ className: "anchor", iconSize: [0, 0], html });
  return L.marker(at, { icon, keyboard: false, interactive: false });
}

/** Gives `draw(corners, survey, side)`, where side 0 is the depots as they are and 1 is after the what-ifs. */
export function heatLayer(map) {
  let shown = [[], null, 1];
  const depots = L.layerGroup().addTo(map);
  const repaint = sheet(map, (pen, place) => {
    const [corners, survey, side] = shown;
    if (survey) drawTimes(pen, place, survey.map, side);
    if (corners.length) drawRegion(pen, place, corners);
  });
  onTheme(repaint);
  return (...wanted) => {
    if (wanted.every((each, number) => each === shown[number])) return;
    const [, survey, side] = (shown = wanted);
    depots.clearLayers();
    for (const { name, views, isChanged } of survey?.map.depots ?? []) {
      if (views[side]) depots.addLayer(depotMarker(name, views[side], isChanged && side === 1));
    }
    repaint();
  };
}
