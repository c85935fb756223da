// A map of the incident that keeps its streets up to date.

import { h } from "../../shared/dom.js";
import { createMap, streetLayer } from "../../shared/streets.js";
import { fetched } from "../fetched.js";
import { places, pointOf } from "../reading.js";
import { read, state } from "../state.js";

const loaded = fetched(() => read("map"));

/** The server sends only the streets around the places, so they are fetched again when the places spread. */
export function streets() {
  const { incident, sites, hospitals, depots } = state.stream.picture;
  const points = [sites, hospitals, depots].flatMap(Object.values).map(pointOf);
  const extent = points.length > 0 && L.latLngBounds(points).toBBoxString().split(",");
  return loaded(`${incident.map} ${incident.map && extent && extent.map((each) => Math.round(each * 20))}`).value;
}

export function baseMap(label, morePoints = () => []) {
  const element = h("div.map", { role: "application", "aria-label": label });
  const map = createMap(element, { zoomControl: false });
  L.control.zoom({ position: "bottomright" }).addTo(map);
  let [drawn, layer, framed, isSteered] = [null, null, {}, false];
  for (const type of ["pointerdown", "wheel", "keydown"]) element.addEventListener(type, () => (isSteered = true));

  function frame() {
    const points = [...places().map(pointOf), ...morePoints()];
    const corners = points.length > 1 ? points : (streets()?.corners ?? points);
    return corners.length ? L.latLngBounds(corners) : null;
  }

  function fit() {
    const margin = Math.min(80, element.offsetWidth / 8);
    if (!element.offsetWidth) return;
    map.invalidateSize();
    if (frame()) map.fitBounds(frame(), { padding: [margin, 80], maxZoom: 16, animate: false });
  }

  function update() {
    if (streets() && streets() !== drawn) {
      layer?.remove();
      layer = streetLayer((drawn = streets())).addTo(map);
    }
    // It follows what is added until the user takes over, and again when there is a new road map.
    const roads = state.stream.picture.incident.map;
    if (roads !== framed.roads) isSteered = false;
    const extent = frame()?.toBBoxString();
    if (extent !== framed.extent && !(isSteered && framed.extent)) fit();
    framed = { roads, extent };
    element.classList.toggle("void", !extent && !streets()?.tiles);
  }

  map.on("resize", () => isSteered || fit());
  return { element, map, fit, update };
}
