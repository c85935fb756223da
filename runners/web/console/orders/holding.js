// Keeping patients or vehicles back: holds by colour or site, reserves, and grounded helicopters.

import { h } from "../../shared/dom.js";
import { LIVING } from "../../shared/triage.js";
import { actions, command, toggle } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { checks, choice, number } from "../controls/fields.js";
import { card } from "../controls/parts.js";
import { entryOf, siteChoice } from "../controls/places.js";
import { capital, placeName, term } from "../reading.js";
import { all, picture } from "../state.js";
import { issue, order } from "./order.js";
import { unmet } from "./outcomes.js";

/**
 * @typedef {import("./outcomes.js").Reading} Reading
 * @typedef {{ held: boolean, holds: { site: string | null, colours: string[] }[] }} Holding
 */

/** @param {Holding} incident */
export function holdWords({ held, holds }) {
  if (held || !holds.length) return `Transport is ${held ? "held" : "released"}.`;
  const parts = holds.map(({ site, colours }) => {
    const who = colours.length === LIVING.length ? "everybody" : colours.join(" and ");
    return site ? `${who} at ${placeName(site)}` : `${who} everywhere`;
  });
  return `Transport is held for ${parts.toReversed().join("; ")}.`;
}

/** @type {Reading} */
const ofHold = ({ incident }) => holdWords(incident);

/** @param {boolean} held */
export const hold = (held) => order(ofHold, { kind: "hold", held });

/**
 * A command for each, since lifting one must not lift another unawares.
 * @param {Holding["holds"]} holds
 */
export const releases = (holds) =>
  holds.map(({ site, colours }) =>
    command(`Release ${site ? placeName(site) : colours.join(" and ")}`, () => order(ofHold, { kind: "hold", held: false, site })),
  );

/** @param {boolean} held */
export function holdSome(held) {
  /** @param {{ colours: string[], site?: string }} values */
  function submit(values) {
    if (!values.colours.length) throw new Error("Choose at least one colour.");
    return issue(ofHold, entryOf(values.site), { kind: "hold", held, ...values });
  }
  const fields = {
    colours: checks("Colours", [], LIVING.map((colour) => [colour, capital(colour)])),
    site: siteChoice("Site", null, { none: held ? "Every site" : "None: the hold on every site", wide: true }),
  };
  const [verb, intro] = held ? ["Hold", "These patients leave the plan and give up their beds. Crews that have loaded drive on."] : ["Release", holdWords(picture().incident)];
  ask({ title: `${verb} by colour or site`, intro, fields, submit, confirm: verb });
}

/** @type {(vehicles: Record<string, any>, type: string) => number} */
const keptOf = (vehicles, type) => Object.values(vehicles).filter((each) => each.reserved && each.type === type).length;

/** @type {(report: { type: string, count: number }) => Reading} */
const ofReserve = (report) => (after) => {
  const [kept, kind] = [keptOf(after.vehicles, report.type), term("vehicles", report.type)];
  if (!report.count) return `No ${kind} is kept back.`;
  return kept >= report.count ? `In reserve: ${kept} × ${kind}.` : unmet(`In reserve so far: ${kept} of ${report.count} × ${kind}.`);
};

function reserve() {
  const types = [...new Set(all("vehicles").map((/** @type {any} */ each) => each.type))];
  ask({
    title: "Keep vehicles in reserve",
    intro: "They get no orders, so that the rest of the city is covered.",
    fields: {
      type: choice("Type", null, types.map((type) => [type, capital(term("vehicles", type))])),
      count: number("How many", 1, { required: true }),
    },
    submit: (/** @type {any} */ values) => issue(ofReserve(values), { kind: "reserve", ...values }),
  });
}

/** @param {[string, any]} entry */
function reserveItem([type, count]) {
  const [report, kind] = [{ kind: "reserve", type, count: 0 }, term("vehicles", type)];
  const ending = command("End", () => order(ofReserve(report), report), "", `the reserve of ${kind}`);
  return count > 0 && h("li", { "data-key": type }, h("p", `In reserve: ${count} × ${kind}.`), ending);
}

export function holdingCard() {
  const { incident } = picture();
  const { grounded, holds, reserves } = incident;
  const flies = grounded || all("vehicles").some((/** @type {any} */ each) => /helicopter|aircraft/i.test(each.type));
  const ground = () => order(`Helicopters ${grounded ? "may fly again" : "are grounded"}.`, { kind: "grounding", grounded: !grounded });
  const commands = [
    !incident.held && command("Hold some", () => holdSome(true)),
    all("vehicles").length > 0 && command("Keep in reserve", reserve),
    flies && toggle("grounding", grounded ? "Let helicopters fly" : "Ground helicopters", ground),
  ];
  const items = [
    holds.length > 0 && h("li", h("p", holdWords(incident)), actions(command("Release some", () => holdSome(false)))),
    Object.entries(reserves).map(reserveItem),
    grounded && h("li", { "data-key": "grounded" }, h("p", "Helicopters are grounded.")),
  ];
  return card("Holds and reserves", commands, h("ul.choices", items));
}
