// The shapes of patients on the map, drawn once each and then stamped.

import { h } from "../../shared/dom.js";
import { colour, onTheme } from "../../shared/theme.js";
import { triageClass } from "../../shared/triage.js";

// The shapes of the badges, from -1 to 1.
const DISC = "M-.8 0a.8 .8 0 1 0 1.6 0a.8 .8 0 1 0-1.6 0";
const SQUARE = "M-.75-.75h1.5v1.5h-1.5z";
const SHAPES = {
  red: "M0-1.1L1.1 .8H-1.1z",
  yellow: "M0-1.05L1.05 0L0 1.05L-1.05 0z",
  green: DISC,
  black: SQUARE,
  expectant: "M0 1.1L1.1-.8H-1.1z",
  untriaged: `${DISC}M-.3 0a.3 .3 0 1 1 .6 0a.3 .3 0 1 1-.6 0`,
  "not breathing": `${SQUARE}M-.3-.3v.6h.6v-.6z`,
};

const [stamps, tokens] = [new Map(), new Map()];
onTheme(() => [stamps, tokens].forEach((each) => each.clear()));

/** As `colour`, without asking the style sheet each time. */
export function paint(name) {
  if (!tokens.has(name)) tokens.set(name, colour(triageClass(name)));
  return tokens.get(name);
}

function cut(triage, radius) {
  const side = Math.ceil(3 * radius * devicePixelRatio);
  const canvas = h("canvas", { width: side, height: side });
  const [pen, shape] = [canvas.getContext("2d"), new Path2D(SHAPES[triage])];
  pen.setTransform(side / 3, 0, 0, side / 3, side / 2, side / 2);
  Object.assign(pen, { fillStyle: paint(triage), strokeStyle: "#fff", lineWidth: 2.4 / radius, lineJoin: "round" });
  pen.stroke(shape);
  pen.fill(shape);
  return canvas;
}

export function stamp(pen, triage, { x, y }, radius) {
  const key = `${triage} ${radius}`;
  if (!stamps.has(key)) stamps.set(key, cut(triage, radius));
  pen.drawImage(stamps.get(key), Math.round(x - 1.5 * radius), Math.round(y - 1.5 * radius), 3 * radius, 3 * radius);
}

export function halo(pen, { x, y }, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { strokeStyle: paint("accent"), lineWidth: 3 }).stroke();
}
