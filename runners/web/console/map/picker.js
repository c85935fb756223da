// Asks for a point on a map: by a click, or for the keyboard by the cross in its centre.

import { fill, h } from "../../shared/dom.js";
import { action } from "../controls/buttons.js";

export function picker(map) {
  const element = h("div.picker", { role: "status", hidden: true });
  const container = map.getContainer();
  let answer = null;

  function end(point) {
    const resolve = answer;
    answer = null;
    element.hidden = true;
    container.classList.remove("picking");
    resolve?.(point && { lat: Number(point.lat.toFixed(6)), lon: Number(point.wrap().lng.toFixed(6)) });
  }

  /** Gives `{ lat, lon }`, or null if it is cancelled. */
  function pick(words, leaving = "Cancel") {
    end(null);
    const centre = action("Use the centre", () => end(map.getCenter()));
    fill(element, h("b", words), centre, action(leaving, () => end(null))).hidden = false;
    container.classList.add("picking");
    container.focus();
    return new Promise((resolve) => (answer = resolve));
  }

  map.on("click", (event) => answer && end(event.latlng));
  container.addEventListener("keydown", (event) => {
    if (!answer || !["Enter", "Escape"].includes(event.key)) return;
    // The same key press would otherwise submit the dialog that opens next.
    event.preventDefault();
    end(event.key === "Enter" ? map.getCenter() : null);
  });
  return { element, pick, isPicking: () => Boolean(answer) };
}
