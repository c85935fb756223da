// Reads barcodes along lines that cross the picture in every direction.

import { code128 } from "./code-128.js";
import { code39 } from "./code-39.js";
import { sum, widthsBetween } from "./ink.js";

const [DIRECTIONS, LINES] = [18, 31];
// A barcode's own checks are weak, so one line alone is not believed.
const LEAST_LINES = 2;

/** `widths` begins and ends with a bar. A code begins after a gap that is wider than its first three stripes. */
function textsAlong(widths) {
  const isStart = (n) => n % 2 === 0 && (n === 0 || widths[n - 1] > sum(widths.slice(n, n + 3)));
  const starts = [...widths.keys()].filter(isStart);
  return starts.flatMap((n) => [code128, code39].map((read) => read(widths.slice(n)))).filter(Boolean);
}

export function readBarcodes(ink) {
  const [votes, reach] = [new Map(), Math.ceil(Math.hypot(ink.width, ink.height) / 2)];
  for (let turn = 0; turn < DIRECTIONS; turn++) {
    const [dx, dy] = [Math.cos, Math.sin].map((part) => part((Math.PI * turn) / DIRECTIONS));
    for (let line = 0; line < LINES; line++) {
      const aside = (line / (LINES - 1) - 0.5) * 0.8 * Math.min(ink.width, ink.height);
      const [x, y] = [ink.width / 2 - aside * dy, ink.height / 2 + aside * dx];
      const widths = widthsBetween(ink.edges(x, y, dx, dy, -reach, reach));
      for (const text of [...textsAlong(widths), ...textsAlong(widths.reverse())]) {
        votes.set(text, (votes.get(text) ?? 0) + 1);
      }
    }
  }
  return [...votes.keys()].filter((text) => votes.get(text) >= LEAST_LINES);
}
