// A crew's way: to the patient, and on to the hospital.

import { h } from "../../shared/dom.js";
import { createMap, streetLayer, unpack } from "../../shared/streets.js";
import { TRIAGE, triageClass, triageOf } from "../../shared/triage.js";
import { lengthWords } from "./bearing.js";

const metresOf = (line) => line.slice(1).reduce((sum, point, n) => sum + L.latLng(line[n]).distanceTo(point), 0);

function marker(point, content, size) {
  const icon = L.divIcon({ html: content, className: "", iconSize: [size, size] });
  return L.marker(point, { icon, keyboard: false, interactive: false });
}

function legsOf({ patient, isLoaded }, picture) {
  const route = (!patient.isOffPlan && picture.routes[patient.id]) || { approach: [], onward: [] };
  return [
    { name: "approach", words: "To the patient", line: isLoaded ? [] : unpack(route.approach) },
    { name: "onward", words: "To hospital", line: unpack(route.onward) },
  ].filter((leg) => leg.line.length > 1);
}

function layersOf({ patient, isLoaded }, legs, hospital) {
  const pin = h("span.pin", { class: triageClass(patient.triage) }, TRIAGE[triageOf(patient)].shape);
  return [
    ...legs.map(({ line }) => L.polyline(line, { className: "casing", interactive: false })),
    ...legs.map(({ line, name }) => L.polyline(line, { className: name, interactive: false })),
    patient.at && !isLoaded && marker(patient.at, pin, 32),
    hospital && marker([hospital.lat, hospital.lon], h("span.pin.hospital", "H"), 32),
  ].filter(Boolean);
}

export function routeMap({ session, locator }) {
  const [canvas, legend] = [h("div.route-map", { role: "group", "aria-label": "Route map" }), h("figcaption")];
  const element = h("figure.route", { "aria-label": "Route" }, canvas, legend);
  const [route, self] = [L.featureGroup(), marker([0, 0], h("span.pin.self"), 20).setZIndexOffset(-100)];
  let map, streets, drawn, framed;

  function drawRoute(order) {
    const [legs, hospital] = [legsOf(order, session.picture), session.picture.hospitals[order.patient.hospital]];
    const { patient, isLoaded } = order;
    const journey = JSON.stringify([patient.id, patient.hospital, isLoaded, legs.length, canvas.offsetWidth]);
    const content = JSON.stringify([journey, legs, hospital, patient.at, patient.triage]);
    if (content === drawn) return;
    drawn = content;
    route.clearLayers();
    for (const layer of layersOf(order, legs, hospital)) route.addLayer(layer);
    const key = ({ name, words, line }) => h("span", { class: name }, `${words} ${lengthWords(metresOf(line))}`);
    legend.replaceChildren(...legs.map(key));
    // The route is made anew as the vehicle moves, which must not undo the crew's own zooming.
    if (journey !== framed && route.getLayers().length) {
      map.fitBounds(route.getBounds(), { padding: [36, 36], maxZoom: 17, animate: false });
      framed = journey;
    }
  }

  function show(order) {
    element.hidden = !order || !(order.patient.hospital || (order.patient.at && !order.isLoaded));
    // Leaflet cannot frame anything in a map that has no size.
    if (element.hidden || !canvas.offsetWidth) return;
    map ??= createMap(canvas, { preferCanvas: false, zoomControl: false })
      .addLayer(route)
      .addControl(L.control.zoom({ position: "topright" }));
    map.invalidateSize();
    if (session.streets && streets?.source !== session.streets) {
      streets?.layer.remove();
      streets = { source: session.streets, layer: streetLayer(session.streets).addTo(map) };
    }
    drawRoute(order);
    if (locator.fix) self.setLatLng([locator.fix.lat, locator.fix.lon]).addTo(map);
    else self.remove();
  }

  return { element, show };
}
