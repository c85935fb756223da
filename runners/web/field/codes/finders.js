// Finds the three nested squares in the corners of a QR code. Any line through one meets widths of 1:1:3:1:1.

const [RATIOS, MOST_FINDERS] = [[1, 1, 3, 1, 1], 12];

export const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

/** Each has its `middle` along the line, and the width of a `module`. */
function crossings(edges) {
  const found = [];
  for (let n = 0; n + 5 < edges.length; n += 2) {
    const module = (edges[n + 5] - edges[n]) / 7;
    const fits = (ratio, k) => Math.abs((edges[n + k + 1] - edges[n + k]) / module - ratio) < 0.5 + ratio / 10;
    if (module > 1.5 && RATIOS.every(fits)) found.push({ middle: (edges[n + 2] + edges[n + 3]) / 2, module });
  }
  return found;
}

function confirmed(ink, x, y, module) {
  const reach = Math.ceil(7 * module);
  const across = (dx, dy) =>
    crossings(ink.edges(x, y, dx, dy, -reach, reach)).find(({ middle }) => Math.abs(middle) < 2 * module);
  const down = across(0, 1);
  if (!down) return null;
  y += down.middle;
  const [along, slanted] = [across(1, 0), across(Math.SQRT1_2, Math.SQRT1_2)];
  if (!along || !slanted) return null;
  // A line that is not parallel to a side makes the square seem larger.
  return { x: x + along.middle, y, module: Math.min((along.module + down.module) / 2, slanted.module) };
}

/** Each has its centre's `x` and `y`, and the width of a `module`. The surest come first. */
export function findersIn(ink) {
  const finders = [];
  for (let y = 0; y < ink.height; y += 2) {
    for (const { middle, module } of crossings(ink.edges(0, y, 1, 0, 0, ink.width))) {
      const found = confirmed(ink, middle, y, module);
      const known = found && finders.find((each) => distance(each, found) < 2 * module);
      if (known) known.hits++;
      else if (found) finders.push({ ...found, hits: 1 });
    }
  }
  return finders.sort((one, other) => other.hits - one.hits).slice(0, MOST_FINDERS);
}

/** The top left, top right and bottom left finder of whatever may be a code, the squarest first. */
export function cornersAmong(finders) {
  const trios = finders.flatMap((a) => finders.flatMap((b) => finders.map((c) => [a, b, c])));
  const rated = trios.map(([a, b, c]) => {
    const [top, side] = [distance(a, b), distance(a, c)];
    const sine = ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) / (top * side);
    const modules = [a.module, b.module, c.module];
    const unevenness = Math.abs(Math.log(top / side)) + Math.log(Math.max(...modules) / Math.min(...modules));
    return { corners: [a, b, c], skew: 2 * (1 - sine) + unevenness };
  });
  return rated.filter(({ skew }) => skew < 1).sort((one, other) => one.skew - other.skew).map((each) => each.corners);
}
