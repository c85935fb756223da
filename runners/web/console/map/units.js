// Vehicles and responders, gliding from one position to the next.

import { flat } from "../../shared/streets.js";
import { triageOf } from "../../shared/triage.js";
import { passengersOf } from "../reading.js";
import { all, isSelected, revision, state } from "../state.js";
import { sheet } from "./sheet.js";
import { halo, paint, stamp } from "./symbols.js";

// Devices report once a second.
const GLIDE_MS = 1000;
const LEAST_FRAME_MS = 66;
const FONT = "700 11px Arial, sans-serif";
const stillness = matchMedia("(prefers-reduced-motion: reduce)");

function drawResponder(pen, { x, y }, { silent }) {
  pen.beginPath();
  pen.arc(x, y, 3.5, 0, 2 * Math.PI);
  const style = { fillStyle: paint(silent ? "surface" : "ink"), strokeStyle: paint(silent ? "danger" : "surface") };
  Object.assign(pen, { ...style, lineWidth: 3 }).stroke();
  pen.fill();
}

function drawVehicle(pen, { x, y }, vehicle) {
  const [patient] = passengersOf(vehicle.id);
  const isBusy = Boolean(patient);
  pen.beginPath();
  pen.roundRect(x - 9, y - 7, 18, 14, 4);
  const edge = paint(isBusy ? "surface" : vehicle.in_service ? "accent" : "edge");
  Object.assign(pen, { fillStyle: paint(isBusy ? "accent" : "surface"), strokeStyle: edge, lineWidth: 1.5 }).fill();
  pen.stroke();
  if (patient?.stage === "loaded") return stamp(pen, triageOf(patient), { x, y }, 4);
  pen.fillStyle = isBusy ? paint("surface") : edge;
  pen.fillRect(x - 4, y - 1, 8, 2);
  if (vehicle.in_service) pen.fillRect(x - 1, y - 4, 2, 8);
}

/** A name is left out where it would cover another. */
function drawNames(pen, named) {
  const taken = [];
  Object.assign(pen, { font: FONT, textBaseline: "middle", strokeStyle: paint("land"), lineWidth: 3 });
  for (const { unit, at } of named) {
    if (taken.some(({ x, y }) => Math.abs(x - at.x) < 64 && Math.abs(y - at.y) < 15)) continue;
    taken.push(at);
    const words = unit.silent ? `${unit.id} silent` : unit.id;
    pen.strokeText(words, at.x + 12, at.y);
    Object.assign(pen, { fillStyle: paint(unit.silent ? "danger" : "ink") }).fillText(words, at.x + 12, at.y);
  }
}

export function unitLayer(map) {
  let [glides, drawn, timer] = [new Map(), null, null];

  function whereNow({ from, to, since }) {
    const share = Math.min(1, (performance.now() - since) / GLIDE_MS);
    return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
  }

  const repaint = sheet(map, (pen, place) => {
    const placed = [...glides.values()].map((glide) => ({ ...glide, at: place(whereNow(glide)) }));
    for (const { kind, unit, at } of placed) {
      (kind === "vehicle" ? drawVehicle : drawResponder)(pen, at, unit);
      if (isSelected(kind, unit.id)) halo(pen, at, 15);
    }
    const isNamed = ({ kind, unit }) => map.getZoom() >= 16.5 || (kind === "vehicle" && passengersOf(unit.id).length);
    const pressing = placed.filter(({ kind, unit }) => unit.silent || isSelected(kind, unit.id));
    drawNames(pen, [...pressing, ...placed.filter(isNamed)]);
  });

  function animate() {
    clearTimeout(timer);
    repaint();
    const moving = [...glides.values()].filter(({ since }) => performance.now() < since + GLIDE_MS);
    const pixels = Math.max(0, ...moving.map(({ from, to }) => to.distanceTo(from))) * 2 ** map.getZoom();
    // The whole canvas is painted anew, so that waits until the fastest unit has moved by a pixel.
    if (pixels > 0) timer = setTimeout(animate, Math.max(LEAST_FRAME_MS, GLIDE_MS / Math.max(1, pixels)));
  }

  function glideOf(kind, unit) {
    const [earlier, to] = [glides.get(`${kind}/${unit.id}`), flat(unit.point)];
    if (earlier?.to.equals(to)) return { ...earlier, unit };
    return { kind, unit, from: earlier && !stillness.matches ? whereNow(earlier) : to, to, since: performance.now() };
  }

  return () => {
    const wanted = `${revision("patients", "vehicles", "responders")} ${JSON.stringify(state.selection)}`;
    if (wanted === drawn) return;
    drawn = wanted;
    glides = new Map(locatedUnits().map(({ kind, unit }) => [`${kind}/${unit.id}`, glideOf(kind, unit)]));
    animate();
  };
}

export const locatedUnits = () =>
  ["responder", "vehicle"].flatMap((kind) =>
    all(`${kind}s`).filter((unit) => unit.point).map((unit) => ({ kind, unit })),
  );
