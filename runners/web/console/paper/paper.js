// Shows pages as they will be printed, in place of the console, which goes on behind them.

import { h } from "../../shared/dom.js";
import { dated } from "../../shared/times.js";
import { action } from "../controls/buttons.js";
import { titleOf } from "../reading.js";
import { now, picture } from "../state.js";

/** It starts a new page, and says of which incident and moment it is. */
export function sheet(title, ...content) {
  const { incident } = picture();
  const standing = h("p", incident.drill && h("b", "DRILL · "), `As of ${dated(now(), incident.zone)}`);
  return h("article.paper", h("header", h("div", h("p", titleOf(incident)), h("h2", title)), standing), content);
}

export function present(title, ...sheets) {
  const [root, opener] = [document.getElementById("console"), document.activeElement];
  function close() {
    element.remove();
    root.hidden = false;
    opener.focus();
  }
  const buttons = [action("Print", () => print(), "primary"), action("Back to the console", close)];
  const onkeydown = (event) => event.key === "Escape" && close();
  const element = h("main.printing", { tabindex: -1, onkeydown }, h("header", h("h1", title), buttons), sheets);
  root.hidden = true;
  document.body.appendChild(element).focus();
  scrollTo(0, 0);
}
