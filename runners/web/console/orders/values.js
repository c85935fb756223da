// The values of a hospital list's type, status and emergency columns, each of which the commander may overrule.

import { h } from "../../shared/dom.js";
import { action } from "../controls/buttons.js";
import { scrolling, table } from "../controls/table.js";
import { saveFile } from "./exports.js";

/**
 * @typedef {object} Value
 * @property {string} column
 * @property {string} value
 * @property {number} count
 * @property {string | null} taken
 * @property {string} why
 * @property {Record<string, number>} rows
 */

const OUTCOMES = ["fit", "not known", "unfit"];
const MOST_SHOWN = 300;

/** What the commander has chosen in one dialog. The dialog previews again whenever a choice changes. */
export class Choices {
  /** @type {Map<string, string>} */
  #chosen = new Map();
  /** The choice that had the focus before the preview was drawn anew. */
  #focused = "";

  /** As the server's `take`. */
  get taken() {
    return [...this.#chosen].map(([key, outcome]) => `${key}=${outcome}`);
  }

  /** @param {Value} each */
  #control({ column, value, taken }) {
    const key = `${column}:${value}`;
    const options = OUTCOMES.map((each) => h("option", { value: each, selected: each === taken }, each));
    const oninput = () => {
      this.#chosen.set(key, select.value);
      this.#focused = key;
    };
    const idle = !taken && h("option", { value: "", selected: true, disabled: true }, "no evidence");
    const select = h("select", { "aria-label": `Take ${value} as`, oninput }, idle, options);
    if (key === this.#focused) {
      this.#focused = "";
      setTimeout(() => document.activeElement === document.body && select.focus());
    }
    return select;
  }

  /**
   * @param {Value[]} values
   * @param {string | null} words The file that would keep all choices in force.
   */
  draw(values, words) {
    /** @type {Record<string, (each: Value) => unknown>} */
    const columns = {
      Value: (each) => [each.value, h("small.below", `${each.column} · ${each.why}`)],
      "#Rows": (each) => each.count.toLocaleString("en"),
      "Taken as": (each) => this.#control(each),
      "Its rows became": ({ rows }) => OUTCOMES.filter((it) => rows[it]).map((it) => `${rows[it]} ${it}`).join(", "),
    };
    const more = values.length - MOST_SHOWN;
    const shown = table("Values", columns, values.slice(0, MOST_SHOWN), (each) => `${each.column}:${each.value}`);
    const save = () => saveFile(new Blob([words ?? ""]), "hospital-words.yaml");
    return [
      values.length > 0 && scrolling("Values", shown),
      more > 0 && h("p.faint", `And ${more.toLocaleString("en")} rarer values.`),
      words && h("div.actions", action("Save these choices", save)),
    ];
  }
}
