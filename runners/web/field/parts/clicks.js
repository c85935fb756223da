// A glove bounces, and people tap twice. What lies under the finger by then may be the next patient's button.

import { h } from "../../shared/dom.js";

const BOUNCE_MS = 500;
const GUARDED = "button:not(.repeats), label.choice, summary";

/** After each tap on a control, covers its place for a moment. A button of the class `repeats` is left free. */
export function guardAgainstBounce() {
  const cover = h("div.bounce-cover", { onmousedown: (event) => event.preventDefault() });
  let [place, timer] = [null, null];

  const onTop = () => ([...document.querySelectorAll("dialog[open]")].at(-1) ?? document.body).append(cover);

  function aim(event) {
    const control = event.detail > 0 && event.target.closest(GUARDED);
    // A busy device may have lifted the cover before it gets to the second tap.
    if (control && event.detail > 1 && place) {
      event.preventDefault();
      event.stopPropagation();
    } else place = control ? control.getBoundingClientRect() : null;
  }

  function lay() {
    clearTimeout(timer);
    if (!place) return cover.remove();
    for (const side of ["left", "top", "width", "height"]) cover.style[side] = `${place[side]}px`;
    onTop();
    timer = setTimeout(() => cover.remove(), BOUNCE_MS);
  }

  addEventListener("click", aim, { capture: true });
  addEventListener("click", lay);
  // A dialog that closes by itself would take the cover with it.
  addEventListener("close", () => cover.isConnected && onTop(), { capture: true });
  // The next tag's number has been entered, so the next tap is meant.
  addEventListener("input", (event) => event.inputType && ((place = null), lay()));
}
