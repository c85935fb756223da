// The incident as it was at any moment, with a slider.

import { h, morph, setText } from "../shared/dom.js";
import { sectionsOf } from "../shared/stream.js";
import { icon } from "./controls/icons.js";
import { complain } from "./controls/toasts.js";
import { changed, changedWholly, read, state, time } from "./state.js";

const STEP_MS = 500;
const SPEEDS = [1, 10, 60, 300];
// The server gives its times in whole seconds, so what happened "at" one of them may lie just after it.
const SECOND = 1000;

let wanted = null;
let isLoading = false;
let playing = null;

const first = () => Date.parse(state.stream.picture.incident.start);
const last = () => Date.parse(state.stream.picture.incident.closed) || state.stream.now();

/** While one moment is loading, only the latest that is asked for waits. */
async function seek(at) {
  wanted = at;
  if (isLoading) return;
  isLoading = true;
  try {
    const past = await read([], { at: new Date(at + SECOND).toISOString() });
    if (wanted !== null) state.replay = { at, picture: sectionsOf(past) };
  } catch (error) {
    pause();
    complain(error);
  }
  isLoading = false;
  changedWholly();
  if (wanted !== null && wanted !== at) await seek(wanted);
}

function pause() {
  clearInterval(playing);
  playing = null;
  changed();
}

function play(speed) {
  if (wanted >= last() - SECOND) seek(first());
  playing = setInterval(() => {
    seek(Math.min(last(), wanted + STEP_MS * speed()));
    if (wanted >= last() - SECOND) pause();
  }, STEP_MS);
  changed();
}

export const startReplay = () => seek(last());

export function endReplay() {
  pause();
  wanted = state.replay = null;
  changedWholly();
}

export function replayBar() {
  const oninput = () => seek(first() + SECOND * slider.valueAsNumber);
  const slider = h("input", { type: "range", min: 0, "aria-label": "Time of the replay", oninput });
  const options = SPEEDS.map((value) => h("option", { value, selected: value === 10 }, `${value}×`));
  const speed = h("select", { "aria-label": "Speed" }, options);
  const button = h("button.primary.square", { onclick: () => (playing ? pause() : play(() => speed.value)) });
  const moment = h("b");
  const element = h("section.replay", { "aria-label": "Replay", hidden: true }, button, speed, slider, moment);
  function update() {
    element.hidden = !state.replay;
    if (!state.replay) return;
    slider.max = Math.ceil((last() - first()) / SECOND);
    slider.value = Math.ceil((wanted - first()) / SECOND);
    slider.ariaValueText = time(wanted, { seconds: true });
    button.ariaLabel = playing ? "Pause" : "Play";
    morph(button, icon(playing ? "pause" : "play"));
    setText(moment, time(state.replay.at, { seconds: true }));
  }
  return { element, update };
}
