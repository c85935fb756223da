// Code 39 (ISO/IEC 16388): five bars and four gaps to a character, three of them wide, between two asterisks.

import { sum } from "./ink.js";

/** The wide gaps choose the row, and the wide bars the place in it. */
const ROWS = { "0100": "1234567890", "0010": "ABCDEFGHIJ", "0001": "KLMNOPQRST", 1000: "UVWXYZ-. *" };
const PLACES = ["10001", "01001", "11000", "00101", "10100", "01100", "00011", "10010", "01010", "00110"];
const WITHOUT_WIDE_BARS = { 1110: "$", 1101: "/", 1011: "+", "0111": "%" };

/** A 1 for each that is wide. There is no check character, so a doubtful width gets a mark that nothing matches. */
function wideOnes(widths) {
  const [least, most] = [Math.min(...widths), Math.max(...widths)];
  const share = (width) => (most < 1.45 * least ? 0 : (width - least) / (most - least));
  return widths.map((width) => (share(width) < 0.4 ? 0 : share(width) > 0.6 ? 1 : "?")).join("");
}

/** Bars are compared with bars and gaps with gaps, since ink spreads. */
function characterOf(widths) {
  const [bars, gaps] = [0, 1].map((side) => wideOnes(widths.filter((_, n) => n % 2 === side)));
  return bars === "00000" ? WITHOUT_WIDE_BARS[gaps] : ROWS[gaps]?.[PLACES.indexOf(bars)];
}

/** The text of the code that `widths` begins with, or null. */
export function code39(widths) {
  if (characterOf(widths.slice(0, 9)) !== "*") return null;
  for (let n = 10, text = ""; ; n += 10) {
    const [stripes, before] = [widths.slice(n, n + 9), sum(widths.slice(n - 10, n - 1))];
    const character = Math.abs(sum(stripes) / before - 1) < 0.2 && characterOf(stripes);
    if (!character) return null;
    if (character === "*") return (widths[n + 9] ?? Infinity) > before / 3 ? text : null;
    text += character;
  }
}
