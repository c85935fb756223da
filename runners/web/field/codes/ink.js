// How much darker each spot is than its surroundings, so that a torch's beam or a shadow does not count.

// Without it, the noise of a plain surface would look like print.
const LEAST_CONTRAST = 0.06;
// The shade that parts ink from paper is worked out for squares of so many pixels, from so many squares around.
const [SQUARE, REACH] = [16, 2];

/** For each square, how much of an edge its pixels are on, and the same times their shade. */
function edgeSums({ width, height, pixels }, columns, rows) {
  const [weights, shades] = [new Float64Array(columns * rows), new Float64Array(columns * rows)];
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1, n = y * width + 1; x < width - 1; x++, n++) {
      const weight = 1 + (pixels[n + 1] - pixels[n - 1]) ** 2 + (pixels[n + width] - pixels[n - width]) ** 2;
      const square = Math.floor(y / SQUARE) * columns + Math.floor(x / SQUARE);
      weights[square] += weight;
      shades[square] += weight * pixels[n];
    }
  }
  return { weights, shades };
}

/** The shade of an edge is halfway between ink and paper, however little of either there is. */
function depthsOf(frame) {
  const { width, height, pixels } = frame;
  const [columns, rows] = [width, height].map((side) => Math.ceil(side / SQUARE));
  const { weights, shades } = edgeSums(frame, columns, rows);
  const limits = weights.map((_, square) => {
    const [column, row] = [square % columns, Math.floor(square / columns)];
    let [weight, shade] = [0, 0];
    for (let y = Math.max(0, row - REACH); y <= Math.min(rows - 1, row + REACH); y++) {
      for (let x = Math.max(0, column - REACH); x <= Math.min(columns - 1, column + REACH); x++) {
        weight += weights[y * columns + x];
        shade += shades[y * columns + x];
      }
    }
    return ((1 - LEAST_CONTRAST) * shade) / weight;
  });
  const depths = new Float32Array(pixels.length);
  for (let y = 0, n = 0; y < height; y++) {
    const first = Math.floor(y / SQUARE) * columns;
    for (let x = 0; x < width; x++, n++) depths[n] = limits[first + Math.floor(x / SQUARE)] - pixels[n];
  }
  return depths;
}

/** Its `at(x, y)` is positive for ink, and takes fractions of a pixel. Beyond the edge all is paper. */
export function inkOf(frame) {
  const [{ width, height }, depths] = [frame, depthsOf(frame)];

  function at(x, y) {
    if (!(x >= 0 && y >= 0 && x < width - 1 && y < height - 1)) return -1;
    const n = Math.floor(y) * width + Math.floor(x);
    const upper = depths[n] + (depths[n + 1] - depths[n]) * (x % 1);
    const lower = depths[n + width] + (depths[n + width + 1] - depths[n + width]) * (x % 1);
    return upper + (lower - upper) * (y % 1);
  }

  /** How far along a line ink begins, ends, begins again, and so on. The line goes a pixel a step. */
  function edges(x, y, dx, dy, from, to) {
    const found = [];
    for (let step = from, before = -1; step <= to; step++) {
      const depth = step < to ? at(x + step * dx, y + step * dy) : -1;
      if (depth > 0 !== before > 0) found.push(step - depth / (depth - before));
      before = depth;
    }
    return found;
  }

  return { width, height, at, edges };
}

export const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
export const widthsBetween = (edges) => edges.slice(1).map((edge, n) => edge - edges[n]);
