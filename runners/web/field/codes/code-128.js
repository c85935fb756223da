// Code 128 (ISO/IEC 15417): three bars and three gaps to a symbol, eleven modules in all.

import { sum } from "./ink.js";

const SYMBOLS = `
  212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212 112232 122132 122231 113222
  123122 123221 223211 221132 221231 213212 223112 312131 311222 321122 321221 312212 322112 322211 212123 212321
  232121 111323 131123 131321 112313 132113 132311 211313 231113 231311 112133 112331 132131 113123 113321 133121
  313121 211331 231131 213113 213311 213131 311123 311321 331121 312113 312311 332111 314111 221411 431111 111224
  111422 121124 121421 141122 141221 112214 112412 122114 122411 142112 142211 241211 221114 413111 241112 134111
  111242 121142 121241 114212 124112 124211 411212 421112 421211 212141 214121 412121 111143 111341 131141 114113
  114311 411113 411311 113141 114131 311141 411131 211412 211214 211232 233111`;
const [SHIFT, STOP] = [98, 106];
const STARTS = { 103: "A", 104: "B", 105: "C" };
const SWITCHES = { 99: "C", 100: "B", 101: "A" };

/** Ink that spreads widens a bar as much as it narrows the gap beside it, so only such pairs are measured. */
const keyOf = (widths) => [0, 1, 2, 3].map((n) => Math.round((11 * (widths[n] + widths[n + 1])) / sum(widths))).join();
const VALUES = new Map(SYMBOLS.match(/\d+/g).map((symbol, value) => [keyOf([...symbol].map(Number)), value]));

/** Null for a code with function characters, which no tag's number has. */
function spelt([start, ...values]) {
  let [text, set, isShifted] = ["", STARTS[start], false];
  for (const value of values) {
    const hasControls = (set === "A") !== isShifted;
    isShifted = set !== "C" && value === SHIFT;
    if (set === "C" && value < 100) text += `${value}`.padStart(2, "0");
    else if (value < 96) text += String.fromCharCode(hasControls && value >= 64 ? value - 64 : value + 32);
    else if (value in SWITCHES && SWITCHES[value] !== set) set = SWITCHES[value];
    else if (!isShifted) return null;
  }
  return text;
}

/** The text of the code that `widths` begins with, or null. */
export function code128(widths) {
  const values = [];
  for (let n = 0, value; (value = VALUES.get(keyOf(widths.slice(n, n + 6)))) !== STOP; n += 6) {
    if (value === undefined || value in STARTS !== (n === 0)) return null;
    values.push(value);
  }
  const check = values.pop();
  return sum(values.map((value, n) => value * (n || 1))) % 103 === check ? spelt(values) : null;
}
