// Why this hospital and this vehicle, and what came second.

import { h } from "../../shared/dom.js";
import { command } from "../controls/buttons.js";
import { awaited, part } from "../controls/parts.js";
import { fetched } from "../fetched.js";
import { override } from "../orders/override.js";
import { capital, placeName } from "../reading.js";
import { picture, read } from "../state.js";

const SHOWN = { hospital: 4, vehicle: 3 };
const weighed = fetched((tag) => read(["choices", tag]), 5);

function standing({ id, chosen, cost, free }, best, kind) {
  if (chosen) return "Chosen";
  if (cost === null) return "Not in the running";
  if (!free && kind === "vehicle") return "Taken";
  if (!free) return picture().hospitals[id]?.diverting ? "Diverting" : "No bed left";
  // The plan is the best for all together, which need not be the best for each.
  if (best && cost < best.cost) return "Better for this patient alone";
  if (!best) return "Possible";
  const minutes = Math.round(cost - best.cost);
  return minutes ? `${minutes} min ${kind === "vehicle" ? "later" : "worse"}` : "As good";
}

function ranking(patient, kind, options) {
  const chosen = options.find((each) => each.chosen);
  const listed = [...(chosen ? [chosen] : []), ...options.filter((each) => !each.chosen)].slice(0, SHOWN[kind]);
  const item = (option) => {
    const name = kind === "hospital" ? placeName(option.id) : option.id;
    const minutes = option.minutes !== null && `${option.minutes.toFixed(1)} min`;
    const measures = [standing(option, chosen, kind), minutes, `suits ${Math.round(100 * option.suitability)}%`];
    const choosing = !option.chosen && command("Choose", () => override(patient, { [kind]: option.id }), "", name);
    const why = h("small.below", capital(option.why));
    const words = h("div", h("b", name), h("p", measures.filter(Boolean).join(" · ")), why);
    return h("li", { "data-key": option.id, class: option.chosen && "chosen" }, words, choosing);
  };
  const title = chosen ? `Why this ${kind}` : `${capital(kind)}s`;
  return listed.length > 0 && part(title, h("ol.choices", listed.map(item)));
}

export function choices(patient) {
  return awaited(weighed(`${patient.order} ${patient.proposal?.order}`, patient.id), ({ hospitals, vehicles }) => [
    ranking(patient, "hospital", hospitals),
    patient.stage !== "loaded" && ranking(patient, "vehicle", vehicles),
  ]);
}
