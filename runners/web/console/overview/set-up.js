// What a new incident still lacks before anyone can be sent anywhere.

import { h } from "../../shared/dom.js";
import { action, actions } from "../controls/buttons.js";
import { loadMap, loadTable } from "../orders/imports.js";
import { editRecord } from "../orders/records.js";
import { all, mayCommand, picture } from "../state.js";

const WHY = {
  hospital: "No hospital yet, so nobody gets a bed.",
  vehicle: "No vehicle yet, so nobody is fetched.",
};

export function setUp() {
  const lacking = Object.keys(WHY).filter((kind) => !all(`${kind}s`).length);
  const step = (kind) => {
    const loading = action(`Load ${kind}s`, () => loadTable(`${kind}s`));
    return h("li", { "data-key": kind }, WHY[kind], actions(action(`Add a ${kind}`, () => editRecord(kind)), loading));
  };
  const roads = h("li", "No road map, so times are estimates.", actions(action("Load a road map", loadMap)));
  const steps = h("ol", !picture().incident.map && roads, lacking.map(step));
  return mayCommand() && lacking.length > 0 && h("section.set-up", { "data-key": "set-up" }, h("h2", "Set up"), steps);
}
