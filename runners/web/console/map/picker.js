// Asks for a point on a map: by a click, or for the keyboard by the cross in its centre.

import { fill, h } from "../../shared/dom.js";
import { action } from "../controls/buttons.js";

// Below this, a pixel is more than about 100 m.
const LEAST_ZOOM = 10;

export function picker(map) {
  const element = h("div.picker", { role: "status", hidden: true });
  const container = map.getContainer();
  const hint = h("span");
  let answer = null;

  function end(point) {
    const resolve = answer;
    answer = null;
    element.hidden = true;
    container.classList.remove("picking");
    resolve?.(point && { lat: Number(point.lat.toFixed(6)), lon: Number(point.wrap().lng.toFixed(6)) });
  }

  /** A point on a map that shows nothing yet, or half a continent, is not what anybody meant. */
  function take(point) {
    if (container.matches(".void")) return fill(hint, "There is no map to point at yet.");
    if (map.getZoom() >= LEAST_ZOOM) return end(point);
    map.setView(point, Math.min(LEAST_ZOOM + 2, map.getZoom() + 4), { animate: false });
    fill(hint, "That was too far out. Point again.");
  }

  /** Gives `{ lat, lon }`, or null if it is cancelled. */
  function pick(words, leaving = "Cancel") {
    end(null);
    const centre = action("Use the centre", () => take(map.getCenter()));
    fill(element, h("b", words), fill(hint), centre, action(leaving, () => end(null))).hidden = false;
    container.classList.add("picking");
    container.focus();
    return new Promise((resolve) => (answer = resolve));
  }

  map.on("click", (event) => answer && take(event.latlng));
  container.addEventListener("keydown", (event) => {
    if (!answer || !["Enter", "Escape"].includes(event.key)) return;
    // The same key press would otherwise submit the dialog that opens next.
    event.preventDefault();
    if (event.key === "Enter") take(map.getCenter());
    else end(null);
  });
  return { element, pick, isPicking: () => Boolean(answer) };
}
