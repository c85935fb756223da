// A Leaflet map with the incident's streets, drawn from its road graph. The page loads Leaflet as `L`.

import { h } from "./dom.js";
import { colour, onTheme } from "./theme.js";

const STEPS_PER_DEGREE = 100_000;
// From the bottom up: the token of its colour, its width in pixels at zoom 14, and the least zoom that shows it.
const RANKS = {
  rivers: ["water", 9, 0],
  minor: ["street-minor", 1.3, 11],
  middle: ["street-middle", 2.2, 0],
  major: ["street-major", 3.2, 0],
};

/** The points of a line that the server has packed as steps. */
export function unpack(steps) {
  const points = [];
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    lat += steps[i];
    lon += steps[i + 1];
    points.push([lat / STEPS_PER_DEGREE, lon / STEPS_PER_DEGREE]);
  }
  return points;
}

export function createMap(element, options = {}) {
  const settings = { preferCanvas: true, zoomSnap: 0.25, minZoom: 2, maxZoom: 19, attributionControl: false };
  const map = L.map(element, { ...settings, ...options }).setView([30, 0], 2);
  L.control.attribution({ prefix: false }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  const observer = new ResizeObserver(() => element.offsetWidth && map.invalidateSize());
  observer.observe(element);
  return map.on("unload", () => observer.disconnect());
}

/** Where a point is on the whole world's map at zoom 0. */
export const flat = (point) => L.CRS.EPSG3857.latLngToPoint(L.latLng(point), 0);

function projected(steps) {
  const points = unpack(steps).map(flat);
  return { points, box: L.bounds(points) };
}

function drawTile(tile, { x, y, z }, lines) {
  // Between two whole zooms a tile is stretched, and would blur.
  const [size, scale, density] = [256, 2 ** z, Math.max(2, devicePixelRatio)];
  tile.width = tile.height = size * density;
  const pen = Object.assign(tile.getContext("2d"), { lineCap: "round", lineJoin: "round" });
  pen.scale(density, density);
  const corner = (offset) => L.point(x + offset, y + offset).multiplyBy(size / scale);
  const frame = L.bounds(corner(-0.2), corner(1.2));
  for (const [rank, [token, width, leastZoom]] of Object.entries(RANKS)) {
    if (z < leastZoom) continue;
    pen.beginPath();
    for (const { points } of lines[rank].filter((line) => frame.intersects(line.box))) {
      points.forEach((at, i) => pen[i ? "lineTo" : "moveTo"](at.x * scale - x * size, at.y * scale - y * size));
    }
    Object.assign(pen, { strokeStyle: colour(token), lineWidth: width * 1.45 ** (z - 14) }).stroke();
  }
  return tile;
}

/** A layer for what `GET /api/incidents/{id}/map` gives. Tiles are drawn once, so panning costs nothing. */
export function streetLayer({ streets, rivers, credit, tiles }) {
  const lines = Object.fromEntries(
    Object.keys(RANKS).map((rank) => [rank, ({ ...streets, rivers }[rank] ?? []).map(projected)]),
  );
  // Leaflet takes an attribution as markup.
  const drawn = L.gridLayer({ attribution: h("span", credit).outerHTML, maxZoom: 19 });
  drawn.createTile = (place) => drawTile(h("canvas"), place, lines);
  drawn.on("add", () => drawn.once("remove", onTheme(() => drawn.redraw())));
  return L.layerGroup(tiles ? [drawn, L.tileLayer(tiles, { maxZoom: 19, className: "served-tiles" })] : [drawn]);
}
