// Says whether the page is connected, and how old its data is.

import { h, setText } from "./dom.js";
import { duration } from "./times.js";

const WORDS = { connecting: "Connecting", live: "Live", offline: "Offline", refused: "Signed out" };

/** `source()` gives a `Stream`, or anything with its `state` and `heard`. Call `refresh()` on the result at will. */
export function indicator(source) {
  // Only the state is announced: the age changes every second.
  const [words, age] = [h("strong", { role: "status", "aria-label": "Connection" }), h("span")];
  const element = h("span.indicator", h("i", { "aria-hidden": true }), words, age);
  element.refresh = () => {
    const { state, heard } = source() ?? { state: "connecting" };
    element.dataset.state = state;
    setText(words, WORDS[state]);
    setText(age, heard ? `data ${duration(Date.now() - heard)} old` : "no data yet");
  };
  element.refresh();
  setInterval(element.refresh, 1000);
  return element;
}
