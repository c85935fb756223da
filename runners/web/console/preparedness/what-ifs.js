// Changes to the depots that are only imagined.

import { ask } from "../controls/dialog.js";
import { choice, number, text } from "../controls/fields.js";
import { optionsOf } from "../orders/records.js";
import { placeName, plural } from "../reading.js";
import { all } from "../state.js";

const units = (each) => plural(each.units, "unit");

/** For each change: what its button says, what it asks for, and how it reads afterwards. */
export const CHANGES = {
  add_depot: ["New depot", ["name", "units", "point"], (each) => `${each.depot} opens with ${units(each)}`],
  move_depot: ["Move a depot", ["depot", "point"], (each) => `${placeName(each.depot)} moves`],
  remove_depot: ["Close a depot", ["depot"], (each) => `${placeName(each.depot)} closes`],
  add_units: ["Add units", ["depot", "units"], (each) => `${placeName(each.depot)} gains ${units(each)}`],
  move_units: [
    "Move units",
    ["depot", "to", "units"],
    (each) => `${units(each)} from ${placeName(each.depot)} to ${placeName(each.to)}`,
  ],
  remove_units: ["Remove units", ["depot", "units"], (each) => `${placeName(each.depot)} loses ${units(each)}`],
};

export const worded = (whatIf) => CHANGES[whatIf.change][2](whatIf);

/** Asks for the rest of a change, where on the map too, and hands it to `take`. */
export function imagine(change, earlier, pick, take) {
  const [title, asked] = CHANGES[change];
  const added = earlier.filter((each) => each.change === "add_depot").map((each) => [each.depot, each.depot]);
  const depots = [...optionsOf(all("depots")), ...added];
  const fields = {
    depot: asked.includes("name")
      ? text("Name", `New depot ${added.length + 1}`, { required: true })
      : choice("Depot", null, depots),
    ...(asked.includes("to") && { to: choice("To", depots[1]?.[0], depots) }),
    ...(asked.includes("units") && { units: number("Units", 1, { min: 1, required: true }) }),
  };
  const submit = (values) => async () => {
    const point = asked.includes("point") ? await pick("Click where the depot would be") : {};
    if (point) take({ change, ...values, ...point });
  };
  ask({ title: `What if: ${title.toLowerCase()}`, fields, submit, confirm: "Try it" });
}
