// From the modules of a QR code to its text (ISO/IEC 18004).

import { corrected } from "./reed-solomon.js";

/** By the two bits that name the level of protection, and then by version: blocks, and check bytes in each. */
const LEVELS = [
  { blocks: [1, 1, 1, 2, 2, 4, 4, 4, 5, 5], checks: [10, 16, 26, 18, 24, 16, 18, 22, 22, 26] },
  { blocks: [1, 1, 1, 1, 1, 2, 2, 2, 2, 4], checks: [7, 10, 15, 20, 26, 18, 20, 24, 30, 18] },
  { blocks: [1, 1, 2, 4, 4, 4, 5, 6, 8, 8], checks: [17, 28, 22, 16, 22, 28, 26, 26, 24, 28] },
  { blocks: [1, 1, 2, 2, 4, 4, 6, 6, 8, 8], checks: [13, 22, 18, 26, 18, 24, 18, 22, 20, 24] },
];
/** A module is inverted where its mask gives 0. */
const MASKS = [
  (x, y) => (x + y) % 2,
  (x, y) => y % 2,
  (x) => x % 3,
  (x, y) => (x + y) % 3,
  (x, y) => (Math.floor(x / 3) + Math.floor(y / 2)) % 2,
  (x, y) => ((x * y) % 2) + ((x * y) % 3),
  (x, y) => (((x * y) % 2) + ((x * y) % 3)) % 2,
  (x, y) => (((x + y) % 2) + ((x * y) % 3)) % 2,
];
const [END, CHARACTER_SET] = [0, 7];
/** By the number that names them in a code. */
const CHARACTER_SETS = {
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 13, 14, 15].map((part) => [part + 2, `iso-8859-${part}`])),
  26: "utf-8",
};
/** For each mode: its characters, the bits that a group of 1, 2, ... takes, and the bits of the count. */
const MODES = {
  1: { alphabet: "0123456789", groups: [4, 7, 10], count: [10, 12] },
  2: { alphabet: "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:", groups: [6, 11], count: [9, 11] },
  4: { alphabet: String.fromCharCode(...Array(256).keys()), groups: [8], count: [8, 16] },
};

const numberOf = (bits) => bits.reduce((number, bit) => 2 * number + bit, 0);
const bitsOf = (number, length) => Array.from({ length }, (_, n) => (number >> (length - 1 - n)) & 1);

const FORMATS = Array.from({ length: 32 }, (_, format) => {
  let rest = format;
  for (let n = 0; n < 10; n++) rest = (rest << 1) ^ (rest >> 9 ? 0x537 : 0);
  return bitsOf(((format << 10) | rest) ^ 0x5412, 15);
});

function formatOf(bitAt, copies) {
  const read = copies.map((places) => places.map((place) => bitAt(...place)));
  const unlike = (bits) => read.map((copy) => copy.filter((bit, n) => bit !== bits[n]).length);
  const faults = FORMATS.map((bits) => Math.min(...unlike(bits)));
  return Math.min(...faults) <= 3 ? faults.indexOf(Math.min(...faults)) : null;
}

/** The blocks are dealt out byte by byte, and the last ones may be a byte longer. */
function dataOf(bytes, count, checks) {
  const [blocks, data] = [Array.from({ length: count }, () => []), bytes.length - count * checks];
  const even = data - (data % count);
  const blockOf = (n) => (n < even ? n % count : n < data ? count - data + n : (n - data) % count);
  bytes.forEach((byte, n) => blocks[blockOf(n)].push(byte));
  const sound = blocks.map((block) => corrected(block, checks));
  return sound.includes(null) ? null : sound.flatMap((block) => block.slice(0, -checks));
}

function spelt(data, version) {
  const [bits, characters] = [data.flatMap((byte) => bitsOf(byte, 8)), []];
  const take = (length) => (bits.length < length ? NaN : numberOf(bits.splice(0, length)));
  let set = "utf-8";
  for (let mode; bits.length >= 4 && (mode = take(4)) !== END; ) {
    if (mode === CHARACTER_SET && (set = CHARACTER_SETS[take(8)])) continue;
    if (!MODES[mode]) return null;
    const { alphabet, groups, count } = MODES[mode];
    for (let left = take(count[Number(version >= 10)]); left > 0; left -= groups.length) {
      const length = Math.min(left, groups.length);
      const group = take(groups[length - 1]);
      if (!(group < alphabet.length ** length)) return null;
      for (let n = length - 1; n >= 0; n--) {
        characters.push(alphabet.charCodeAt(Math.floor(group / alphabet.length ** n) % alphabet.length));
      }
    }
  }
  return decoded(characters, set);
}

/** The standard's default is Latin-1, but most writers use UTF-8 without saying so. */
function decoded(bytes, set) {
  try {
    return new TextDecoder(set, { fatal: true }).decode(new Uint8Array(bytes));
  } catch {
    return String.fromCharCode(...bytes);
  }
}

/** Null if the code is too damaged, or written in a character set that is not known here. */
export function textOf(bitAt, { version, formats, data: places }) {
  const format = formatOf(bitAt, formats);
  if (format === null) return null;
  const [{ blocks, checks }, mask] = [LEVELS[format >> 3], MASKS[format & 7]];
  const bits = places.map(([x, y]) => bitAt(x, y) ^ (mask(x, y) === 0));
  const bytes = Array.from({ length: bits.length >> 3 }, (_, n) => numberOf(bits.slice(8 * n, 8 * n + 8)));
  const data = dataOf(bytes, blocks[version - 1], checks[version - 1]);
  return data && spelt(data, version);
}
