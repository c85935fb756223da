// Whether urgency or survival comes first. Survival costs the reds, so its price is shown before it can be chosen.

import { fill, h } from "../../shared/dom.js";
import { command, toggle } from "../controls/buttons.js";
import { ask } from "../controls/dialog.js";
import { figures } from "../controls/parts.js";
import { askAdvice } from "../forecast.js";
import { picture } from "../state.js";
import { issue, order } from "./order.js";
import { signed } from "./override.js";

/** @type {Record<string, string>} */
export const PRIORITIES = {
  urgency: "The most urgent leave first",
  survival: "A yellow patient may leave before a red one, if more survive",
};

const PATIENCE_MS = 15_000;

async function price() {
  const option = (await askAdvice()).options.find((/** @type {any} */ each) => each.kind === "survival");
  if (!option) return h("p", "Nobody waits, so it changes nothing now.");
  const { survivors, red, yellow, red_delay: delay } = option;
  const gains = { "Expected survivors": survivors, "Among the reds": red, "Among the yellows": yellow };
  const shown = Object.fromEntries(Object.entries(gains).map(([name, gain]) => [name, signed(gain, 2)]));
  return [h("h3", "What it gains and costs"), figures({ ...shown, "A red waits": `${signed(delay)} min` })];
}

/** A price that takes long must not keep a commander from deciding. It is filled in when it comes. */
async function priceOrExcuse() {
  const shown = h("div.parts", h("p.faint", "The price is still being worked out. You may decide without it."));
  const priced = price().then((figured) => fill(shown, figured), (error) => fill(shown, h("p.problem", error.message)));
  await Promise.race([priced, new Promise((resume) => setTimeout(resume, PATIENCE_MS))]);
  return shown;
}

/** @type {(priority: string) => [string, object]} */
const choosing = (priority) => [`${PRIORITIES[priority]}.`, { kind: "priority", priority }];

export function priorityCommand() {
  const title = "Put survival first";
  const weigh = () =>
    ask({ title, intro: `${PRIORITIES.survival}.`, preview: priceOrExcuse, submit: () => issue(...choosing("survival")), confirm: title });
  if (picture().incident.priority === "urgency") return command(title, weigh);
  return toggle("priority", "Put urgency first", () => order(...choosing("urgency")));
}
