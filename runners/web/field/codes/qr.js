// Lays a grid over each QR code in a picture, however it is turned or tilted, and reads its modules.

import { cornersAmong, distance, findersIn } from "./finders.js";
import { LAST_VERSION, layoutOf } from "./qr-layout.js";
import { textOf } from "./qr-text.js";

const [MOST_TRIOS, MOST_GRIDS] = [6, 4];
/** How far, in modules, a tilt may move the corner that has no finder. */
const SHIFTS = Array.from({ length: 21 }, (_, n) => n / 2 - 5);
// In a sharp picture many grids fit equally well, and the one that needs the least tilt is the likeliest.
const DOUBT = 0.002;

/** Gives the ink at a module, in the perspective that puts the finders' centres and their fourth at these points. */
function gridThrough(ink, [a, b, c], d, size) {
  const [skewX, skewY] = [a.x - b.x - c.x + d.x, a.y - b.y - c.y + d.y];
  const area = (b.x - d.x) * (c.y - d.y) - (c.x - d.x) * (b.y - d.y);
  const g = (skewX * (c.y - d.y) - skewY * (c.x - d.x)) / area;
  const h = (skewY * (b.x - d.x) - skewX * (b.y - d.y)) / area;
  return (column, row) => {
    const u = (column - 3) / (size - 7);
    const v = (row - 3) / (size - 7);
    const depth = g * u + h * v + 1;
    const x = a.x * (1 - u - v) + b.x * (g + 1) * u + c.x * (h + 1) * v;
    const y = a.y * (1 - u - v) + b.y * (g + 1) * u + c.y * (h + 1) * v;
    return ink.at(x / depth, y / depth);
  };
}

/** Tries every place for the fourth corner. The grids that best show what all codes have in common come first. */
function likelyGrids(ink, corners, { size, patterns }) {
  const [a, b, c] = corners;
  const module = distance(a, b) / (size - 7);
  const rated = SHIFTS.flatMap((right) =>
    SHIFTS.map((down) => {
      const fourth = { x: b.x + c.x - a.x + right * module, y: b.y + c.y - a.y + down * module };
      const grid = gridThrough(ink, corners, fourth, size);
      let fit = 0;
      for (const { column, row, sign } of patterns) fit += sign * grid(column, row);
      return { grid, fit: fit * (1 - DOUBT * Math.hypot(right, down)) };
    }),
  );
  return rated.sort((one, other) => other.fit - one.fit).slice(0, MOST_GRIDS).map((each) => each.grid);
}

function likelyVersions([a, b, c]) {
  const span = distance(a, b) / (a.module + b.module) + distance(a, c) / (a.module + c.module);
  const nearest = Math.round((span + 7 - 17) / 4);
  return [nearest, nearest + 1, nearest - 1].filter((version) => version >= 1 && version <= LAST_VERSION);
}

function read(ink, corners) {
  for (const layout of likelyVersions(corners).map(layoutOf)) {
    for (const grid of likelyGrids(ink, corners, layout)) {
      const text = textOf((column, row) => Number(grid(column, row) > 0), layout);
      if (text) return text;
    }
  }
  return null;
}

export function readQrCodes(ink) {
  const [texts, used] = [[], new Set()];
  let failures = 0;
  for (const corners of cornersAmong(findersIn(ink))) {
    if (corners.some((each) => used.has(each))) continue;
    const text = read(ink, corners);
    if (text) {
      texts.push(text);
      for (const each of corners) used.add(each);
    } else if (++failures === MOST_TRIOS) break;
  }
  return texts;
}
