// A survey in figures, before and after, and the key to its colours.

import { h } from "../../shared/dom.js";
import { notes, part } from "../controls/parts.js";
import { table } from "../controls/table.js";
import { plural } from "../reading.js";

function minutes(value) {
  const seconds = Math.round(60 * value);
  return value === null ? "never" : `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")} min`;
}

const MEASURES = [
  ["Mean", (coverage) => minutes(coverage.mean)],
  ["Worst", (coverage) => minutes(coverage.worst)],
  ["Points unserved", (coverage) => coverage.unserved],
];

export const isChanged = (survey) => survey.map.depots.some((each) => each.isChanged);

export function outcome(survey) {
  const { readiness } = survey;
  const { demand, resource, points, depots, proven, gap, warnings } = readiness;
  const columns = {
    [plural(points.length, "point")]: ([name]) => name,
    "#Now": ([, measure]) => measure(readiness.before),
    "#What if": isChanged(survey) && (([, measure]) => h("b", measure(readiness))),
  };
  const units = (standing) => standing?.units ?? "none";
  const stock = {
    Depot: (each) => each.name,
    "#Now": (each) => units(each.before),
    "#What if": (each) => h("b", units(each.after)),
  };
  const restocked = depots.filter((each) => units(each.before) !== units(each.after));
  const bound = gap !== null && `at most ${(100 * gap).toFixed(1)}% above the optimum`;
  const verdict = proven ? "the proven optimum" : bound;
  return part(
    `Until ${demand} ${resource} are there`,
    table("Response times", columns, MEASURES, ([name]) => name),
    restocked.length > 0 && table("Units at the depots", stock, restocked),
    verdict && h("small", `This placing is ${verdict}.`),
    notes(warnings),
  );
}

export const heatKey = ({ map }) =>
  map.legend.map(({ meaning, colour }) => h("span", h("i.key.swatch", { style: { background: colour } }), meaning));
