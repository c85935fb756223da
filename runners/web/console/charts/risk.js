// The risk of each site over time: over its requests, the sum of priority × the share that has not arrived.

import { h } from "../../shared/dom.js";
import { deliveriesFor, groupBy, placeName, sum } from "../reading.js";
import { picture } from "../state.js";
import { stepChart } from "./steps.js";

const MOST_SITES = 8;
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
  const curves = [...(sites.length > 1 ? [["Mean over the sites", curve(requests, sites.length)]] : []), ...worst];
  const scale = curves.flatMap(([, steps]) => steps);
  function chart([name, steps]) {
    const fall = `${rounded(steps[0][1])} to ${rounded(steps.at(-1)[1])}`;
    const heading = h("p", h("b", name), h("span.faint", ` from ${fall}`));
    return h("div", heading, stepChart(`Risk of ${name} over time`, [{ steps }], scale));
  }
  const meaning = "Risk is the sum over a site's requests of priority × the share not yet due. Dashed is expected.";
  const cut = sites.length > MOST_SITES && ` The ${MOST_SITES} sites at most risk are drawn.`;
  return [h("div.multiples", curves.map(chart)), h("p.caption", meaning, cut)];
}
