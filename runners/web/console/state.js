// All that the console shows is drawn from here, and drawn again after `changed()`.

import { get, pathOf } from "../shared/api.js";
import { Stream } from "../shared/stream.js";
import { onTheme } from "../shared/theme.js";
import { clock } from "../shared/times.js";

export const state = {
  grant: null,
  stream: null,
  /** The labels of the ontology's classes, by group. */
  vocabulary: null,
  view: null,
  /** `{ kind, id }` of what the details are open for. */
  selection: null,
  /** `{ at, picture }` while the past is shown. */
  replay: null,
};

const listeners = [];
const revisions = new Map();
let wholes = 0;
let isDue = false;

export const onChange = (listener) => listeners.push(listener);

export function changed() {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    const start = performance.now();
    listeners.forEach((listener) => listener());
    performance.clearMeasures("update");
    performance.measure("update", { start });
  });
}

export function changedWholly() {
  wholes++;
  changed();
}

/** Differs from its last value if any of these sections has changed since. */
export const revision = (...sections) => [wholes, ...sections.map((name) => revisions.get(name))].join();

export function follow(incident) {
  const hear = (_, changes) => {
    for (const name in changes) revisions.set(name, (revisions.get(name) ?? 0) + 1);
    (changes ? changed : changedWholly)();
  };
  state.stream = new Stream(incident, { onChange: hear, onState: changed });
  onTheme(changedWholly);
  // The clock goes on while the link is down.
  setInterval(() => state.stream.state !== "live" && changed(), 1000);
}

export const picture = () => state.replay?.picture ?? state.stream.picture;
export const all = (section) => Object.values(picture()[section]);
export const now = () => state.replay?.at ?? state.stream.now();
export const time = (moment, options) => clock(moment, picture().incident.zone, options);
export const path = (...parts) => pathOf(state.stream.incident, ...parts);
export const read = (parts, query) => get(path(...[parts].flat()), query);

export const isCommander = () => state.grant.role === "commander";
export const mayCommand = () => isCommander() && !state.replay && !picture().incident.closed;

/** Keeps a value in the address, so that a reload comes back to it. */
export function remember(name, value) {
  const parameters = new URLSearchParams(location.hash.slice(1));
  parameters.set(name, value);
  history.replaceState(null, "", `#${parameters}`);
}

export function show(view) {
  state.view = view;
  remember("view", view);
  changed();
}

export function select(kind, id) {
  state.selection = kind && { kind, id };
  changed();
}

export const isSelected = (kind, id) => state.selection?.kind === kind && state.selection.id === id;

export function switchTo(incident, patient = "") {
  history.replaceState(null, "", `#${new URLSearchParams({ incident, ...(patient && { patient }) })}`);
  location.reload();
}
