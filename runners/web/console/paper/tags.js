// Sheets of numbered QR tags.

import { newId } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { badge, LIVING, TRIAGE } from "../../shared/triage.js";
import { codes } from "../controls/code.js";
import { ask } from "../controls/dialog.js";
import { choice, number, text } from "../controls/fields.js";
import { issue } from "../orders/order.js";
import { picture } from "../state.js";
import { present } from "./paper.js";

// Two across and six down fit both A4 and Letter.
const ON_A_PAGE = 12;
const MOST = 100 * ON_A_PAGE;
const COLOURS = [...LIVING, "black"];

function label(tag, code, triage) {
  const ticks = COLOURS.map((each) => h("span", h("i.box"), TRIAGE[each].word));
  const category = triage ? badge(triage) : h("div.ticks", ticks);
  const drill = picture().incident.drill && h("small", "DRILL");
  return h("div.label", code, h("div", h("b", tag), category, drill));
}

async function submit({ prefix = "", first, count, triage }) {
  const tags = Array.from({ length: count }, (_, step) => `${prefix}${`${first + step}`.padStart(4, "0")}`);
  const taken = tags.find((tag) => tag in picture().patients);
  if (taken) throw new Error(`The tag '${taken}' is on a patient already.`);
  const labels = (await codes(tags)).map((code, place) => label(tags[place], code, triage));
  if (triage) await issue(`The tags count as ${triage}.`, { kind: "tag_stock", name: tags[0], triage, tags });
  const page = (_, place) => h("article.paper.labels", labels.slice(place * ON_A_PAGE, (place + 1) * ON_A_PAGE));
  return () => present("QR tags", Array.from({ length: Math.ceil(count / ON_A_PAGE) }, page));
}

export function printTags() {
  const hint = "A tag with a colour gives it to the patient as soon as it is scanned.";
  const drawn = `${newId().slice(0, 3).toUpperCase()}-`;
  const colours = COLOURS.map((each) => [each, TRIAGE[each].word]);
  const fields = {
    prefix: text("Prefix", drawn, { maxlength: 8, hint: "Drawn anew each time, so that no two sheets clash." }),
    first: number("First number", 1, { max: 999_999, required: true }),
    count: number("How many", 2 * ON_A_PAGE, { min: 1, max: MOST, required: true, hint: `${ON_A_PAGE} to a page.` }),
    triage: choice("Colour", null, colours, { none: "Chosen at triage", hint }),
  };
  ask({ title: "QR tags", fields, submit, confirm: "Show" });
}
