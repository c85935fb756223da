// Where things are in a QR code of each size (ISO/IEC 18004).

/** It holds 271 bytes, which is more than any tag or sign-in link has. */
export const LAST_VERSION = 10;

const range = (length) => [...Array(length).keys()];

/** Whether a module of a finder, an alignment pattern or a timing line is dark. Undefined for any other. */
function patternAt(column, row, size, marks) {
  const ring = ([x, y]) => Math.max(Math.abs(column - x), Math.abs(row - y));
  const finder = Math.min(...[[3, 3], [size - 4, 3], [3, size - 4]].map(ring));
  if (finder <= 4) return finder !== 2 && finder !== 4;
  const mark = Math.min(...marks.map(ring));
  if (mark <= 2) return mark !== 1;
  return column === 6 || row === 6 ? (column + row) % 2 === 0 : undefined;
}

function alignmentMarks(version, size) {
  const lines = version === 1 ? [] : version < 7 ? [6, size - 7] : [6, (size - 1) / 2, size - 7];
  const isUnderFinder = ([x, y]) => Math.min(x, y) === 6 && [6, size - 7].includes(Math.max(x, y));
  return lines.flatMap((x) => lines.map((y) => [x, y])).filter((mark) => !isUnderFinder(mark));
}

/** The format is written twice. The highest bit comes first. */
function formatPlaces(size) {
  const beside = [0, 1, 2, 3, 4, 5, 7];
  return [
    [...beside.map((x) => [x, 8]), [8, 8], ...beside.map((y) => [8, y]).reverse()],
    [...range(7).map((n) => [8, size - 1 - n]), ...range(8).map((n) => [size - 8 + n, 8])],
  ];
}

/** From the bottom right, up and down in columns two modules wide. */
function zigzag(size) {
  return range((size - 1) / 2).flatMap((turn) => {
    const right = size - 1 - 2 * turn - (size - 1 - 2 * turn <= 6);
    const rows = turn % 2 ? range(size) : range(size).reverse();
    return rows.flatMap((row) => [[right, row], [right - 1, row]]);
  });
}

function layOut(version) {
  const size = 17 + 4 * version;
  const marks = alignmentMarks(version, size);
  const modules = range(size).flatMap((row) => range(size).map((column) => ({ column, row })));
  const patterns = modules.flatMap(({ column, row }) => {
    const isDark = patternAt(column, row, size, marks);
    return isDark === undefined ? [] : { column, row, sign: isDark ? 1 : -1 };
  });
  const holdsData = ([column, row]) => {
    const [near, far] = [Math.min(column, row), Math.max(column, row)];
    const isFormat = near <= 8 && (far <= 8 || far >= size - 8);
    const isVersion = version >= 7 && near < 6 && far >= size - 11;
    return !isFormat && !isVersion && patternAt(column, row, size, marks) === undefined;
  };
  return { version, size, patterns, formats: formatPlaces(size), data: zigzag(size).filter(holdsData) };
}

const layouts = [];

/** Has the fixed `patterns`, and the places of the `formats` and of the `data` in the order of reading. */
export const layoutOf = (version) => (layouts[version] ??= layOut(version));
