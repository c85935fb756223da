// A map of the incident that keeps its streets up to date.

import { h } from "../../shared/dom.js";
import { createMap, streetLayer } from "../../shared/streets.js";
import { fetched } from "../fetched.js";
import { pointOf } from "../reading.js";
import { kmTo, rankedHospitals, scenePoints } from "../relevance.js";
import { all, read, state } from "../state.js";

const [FRAMED_HOSPITALS, FRAMED_KM] = [3, 15];

const loaded = fetched(() => read("map"));

/** The server sends only the streets around the places, so they are fetched again when the places spread. */
export function streets() {
  const { incident, sites, found_sites: found, hospitals, depots } = state.stream.picture;
  const points = [sites, found, hospitals, depots].flatMap(Object.values).map(pointOf);
  const extent = points.length > 0 && L.latLngBounds(points).toBBoxString().split(",");
  return loaded(`${incident.map} ${incident.map && extent && extent.map((each) => Math.round(each * 20))}`).value;
}

/** The scene with its nearest hospitals, so that the sites stay apart however far the others are. */
function incidentPoints() {
  const nearest = rankedHospitals().toSorted((one, other) => kmTo(one) - kmTo(other)).slice(0, FRAMED_HOSPITALS);
  return [...scenePoints(), ...nearest.filter((each) => kmTo(each) <= FRAMED_KM || each === nearest[0]).map(pointOf)];
}

/** Before there is a scene, the best guess at where it will be. */
function homePoints() {
  const standing = [...all("depots"), ...all("vehicles")].map(pointOf).filter(Boolean);
  return streets()?.corners ?? (standing.length ? standing : all("hospitals").map(pointOf));
}

export function baseMap(label, morePoints = () => []) {
  const element = h("div.map", { role: "application", "aria-label": label });
  const map = createMap(element, { zoomControl: false });
  L.control.zoom({ position: "bottomright" }).addTo(map);
  let [drawn, layer, framed, isSteered] = [null, null, {}, false];
  for (const type of ["pointerdown", "wheel", "keydown"]) element.addEventListener(type, () => (isSteered = true));

  function frame() {
    const points = scenePoints().length ? [...incidentPoints(), ...morePoints()] : homePoints();
    return points.length ? L.latLngBounds(points) : null;
  }

  function show(bounds) {
    const margin = Math.min(80, element.offsetWidth / 8);
    if (!element.offsetWidth) return;
    map.invalidateSize();
    if (bounds) map.fitBounds(bounds, { padding: [margin, 80], maxZoom: 16, animate: false });
  }

  /** With no points, it goes back to the incident, and follows that again. */
  function fit(points) {
    isSteered = Boolean(points);
    show(points ? L.latLngBounds(points) : frame());
  }

  function update() {
    if (streets() && streets() !== drawn) {
      layer?.remove();
      layer = streetLayer((drawn = streets())).addTo(map);
    }
    // It follows what is added until the user takes over, and again when there is a new road map.
    const [roads, extent] = [`${drawn?.corners}`, frame()?.toBBoxString()];
    if (roads !== framed.roads && !scenePoints().length) isSteered = false;
    if (extent !== framed.extent && !(isSteered && framed.extent)) fit();
    framed = { roads, extent };
    const isLoading = Boolean(state.stream.picture.incident.map) && !drawn?.corners && !scenePoints().length;
    element.classList.toggle("loading", isLoading);
    element.classList.toggle("void", isLoading || (!extent && !streets()?.tiles));
  }

  map.on("resize", () => isSteered || fit());
  return { element, map, fit, update };
}
