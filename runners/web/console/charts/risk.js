// The risk of each site over time: over its requests, the sum of priority × the share that has not arrived.

import { h } from "../../shared/dom.js";
import { deliveriesFor, groupBy, placeName, sum } from "../reading.js";
import { picture } from "../state.js";
import { stepChart } from "./steps.js";

const MOST_SITES = 4;
const rounded = (risk) => Math.max(0, risk).toFixed(1);

function curve(requests, sites = 1) {
  const falls = requests.flatMap((request) =>
    deliveriesFor(request).map(({ eta, quantity }) => [eta, (request.priority * quantity) / request.quantity / sites]),
  );
  let risk = sum(requests.map((each) => each.priority)) / sites;
  const first = [Date.parse(picture().incident.start), risk];
  return [first, ...falls.sort(([one], [other]) => one - other).map(([eta, fall]) => [eta, (risk -= fall)])];
}

export function riskCurves() {
  const { requests } = picture().supply;
  const sites = [...groupBy(requests, (each) => each.site)].map(([id, own]) => [placeName(id), curve(own)]);
  const worst = sites.sort(([, one], [, other]) => other[0][1] - one[0][1]).slice(0, MOST_SITES);
  const curves = [...worst, ...(sites.length > 1 ? [["Mean", curve(requests, sites.length)]] : [])];
  const series = curves.map(([label, steps], n) => ({ label, steps, look: n < worst.length ? `hue-${n}` : "mean" }));
  const fall = ({ label, steps }) => `${label} from ${rounded(steps[0][1])} to ${rounded(steps.at(-1)[1])}`;
  return [
    stepChart(`Risk over time: ${series.map(fall).join(", ")}`, series),
    h(
      "p.caption",
      "A site's risk is the sum over its requests of priority × the share that is not yet due. Dashed is expected.",
      sites.length > MOST_SITES && ` The ${MOST_SITES} sites at most risk are drawn.`,
    ),
  ];
}
