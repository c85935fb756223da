// How soon a demand could be met anywhere in a region, and what would make it sooner. Nothing here is ordered.

import { post } from "../../shared/api.js";
import { h, morph } from "../../shared/dom.js";
import { action, actions } from "../controls/buttons.js";
import { check, elementsOf, number, text, valuesOf } from "../controls/fields.js";
import { awaited, part } from "../controls/parts.js";
import { fetched } from "../fetched.js";
import { baseMap } from "../map/base.js";
import { picker } from "../map/picker.js";
import { heatLayer } from "../preparedness/heat.js";
import { heatKey, isChanged, outcome } from "../preparedness/outcome.js";
import { CHANGES, imagine, worded } from "../preparedness/what-ifs.js";
import { pointOf, resources } from "../reading.js";
import { all, changed, path, picture, revision } from "../state.js";

const study = { corners: [], isDrawing: false, whatIfs: [], values: null, side: 1 };

function alter(changes) {
  Object.assign(study, changes);
  changed();
}

const question = ({ values, corners, whatIfs }) => ({
  ...values,
  region: corners.length > 1 ? corners : undefined,
  what_if: whatIfs,
});
const surveyed = fetched(() => post(path("preparedness"), question(study)));

async function drawRegion(pick) {
  alter({ corners: [], isDrawing: true });
  const words = "Click the region's corners; two make a box";
  for (let point; (point = await pick(words, "Done")); ) alter({ corners: [...study.corners, [point.lat, point.lon]] });
  alter({ corners: study.corners.length > 1 ? study.corners : [], isDrawing: false });
}

function region(map, pick) {
  const inSight = () => {
    const box = map.wrapLatLngBounds(map.getBounds());
    alter({ corners: [box.getSouthWest(), box.getNorthEast()].map(({ lat, lng }) => [lat, lng]) });
  };
  const clearing = study.corners.length > 0 && action("Only the sites", () => alter({ corners: [] }));
  const drawing = action("Draw a region", () => drawRegion(pick));
  return part("Region", actions(drawing, action("All in sight", inSight), clearing));
}

function whatIfs(pick) {
  const take = (whatIf) => alter({ whatIfs: [...study.whatIfs, whatIf], side: 1 });
  const drop = (whatIf) => alter({ whatIfs: study.whatIfs.filter((each) => each !== whatIf) });
  const item = (each) => h("li", h("p", worded(each)), action("Drop", () => drop(each), "", worded(each)));
  const button = ([change, [words]]) => action(words, () => imagine(change, study.whatIfs, pick, take));
  return part("What if", h("ol.choices", study.whatIfs.map(item)), actions(Object.entries(CHANGES).map(button)));
}

function sides() {
  const button = (words, side) =>
    h("button", { "aria-pressed": study.side === side, onclick: () => alter({ side }) }, words);
  return ["Now", "What if"].map(button);
}

function forms() {
  const demand = {
    resource: text("Resource", resources()[0], { required: true, suggestions: resources() }),
    demand: number("Units needed", 5, { min: 1, required: true }),
  };
  const placing = {
    add: number("More units", 0, { max: 1000 }),
    new_depots: number("New depots", 0, { max: 20 }),
    redistribute: check("Move the present units too"),
  };
  const [first, last] = [h("form.fields", elementsOf(demand)), h("form.fields", elementsOf(placing))];
  const isSound = () => first.checkValidity() && last.checkValidity();
  const read = () => alter({ values: isSound() ? valuesOf({ ...demand, ...placing }) : null });
  for (const form of [first, last]) form.addEventListener("change", read);
  read();
  function offerResources() {
    const { control, element } = demand.resource;
    morph(element.querySelector("datalist"), resources().map((each) => h("option", { "data-key": each }, each)));
    if (control.value || control === document.activeElement || !resources().length) return;
    control.value = resources()[0];
    read();
  }
  return [first, part("Let the solver place", last), offerResources];
}

export function preparednessView() {
  const base = baseMap("Map of response times", () => all("depots").map(pointOf));
  const [pointer, draw, [demand, placing, offerResources]] = [picker(base.map), heatLayer(base.map), forms()];
  const [steps, results, tools, legend] = [h("div.parts"), h("div.parts"), h("div.tools"), h("p.legend")];
  let known = {};

  function update() {
    const standing = all("vehicles").filter(({ place }) => place in picture().depots).map(({ id, place }) => [id, place]);
    const basis = [revision("depots", "sites", "found_sites", "closures", "supply"), picture().incident.map, standing];
    const asked = JSON.stringify([question(study), basis]);
    offerResources();
    if (study.values && !study.isDrawing) known = surveyed(asked);
    const survey = study.values && !study.isDrawing && !known.error ? known.value : null;
    base.update();
    draw(study.corners, survey, study.side);
    morph(steps, region(base.map, pointer.pick), whatIfs(pointer.pick));
    morph(results, study.values ? awaited(known.error ? { error: known.error } : known, outcome) : "Name a demand.");
    results.ariaBusy = Boolean(study.values) && known.version !== asked;
    morph(tools, survey && isChanged(survey) && sides());
    morph(legend, survey ? heatKey(survey) : "Response times are drawn here.");
  }

  const panel = h("div.study", { tabindex: 0 }, demand, results, steps, placing);
  const mapped = h("div.mapped", h("div.canvas", tools, pointer.element, base.element), legend);
  return { element: h("div.beside", mapped, panel), update };
}
