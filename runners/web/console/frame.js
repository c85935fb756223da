// Puts the console together: the bar, the navigation, the overview, one view, and the details.

import { h, morph } from "../shared/dom.js";
import { bar, banners } from "./bar.js";
import { icon } from "./controls/icons.js";
import { toasts } from "./controls/toasts.js";
import { details } from "./details/panel.js";
import { mapView } from "./map/view.js";
import { overview } from "./overview/overview.js";
import { replayBar } from "./replay.js";
import { isCommander, onChange, picture, select, show, state } from "./state.js";
import { accessView } from "./views/access.js";
import { arrivalsView } from "./views/arrivals.js";
import { filesView } from "./views/files.js";
import { forecastView } from "./views/forecast.js";
import { hospitalsView } from "./views/hospitals.js";
import { incidentView } from "./views/incident.js";
import { messagesView } from "./views/messages.js";
import { patientsView } from "./views/patients.js";
import { preparednessView } from "./views/preparedness.js";
import { scheduleView } from "./views/schedule.js";
import { supplyView } from "./views/supply.js";
import { unitsView } from "./views/units.js";

// Each makes `{ element, update }` when it is first shown.
const VIEWS = {
  map: mapView,
  forecast: forecastView,
  patients: patientsView,
  hospitals: hospitalsView,
  units: unitsView,
  supply: supplyView,
  arrivals: arrivalsView,
  schedule: scheduleView,
  preparedness: preparednessView,
  messages: messagesView,
  files: filesView,
  access: accessView,
  incident: incidentView,
};
const FOR_COMMANDERS = ["preparedness", "access"];
// On a narrow screen the overview is a view of its own.
const narrow = matchMedia("(max-width: 900px)");

function tab(name, current) {
  const count = name === "overview" ? picture().alerts.all.length : 0;
  const onclick = () => {
    if (narrow.matches) select(null);
    show(name);
  };
  const attributes = { "data-key": name, "aria-current": name === current ? "page" : null, onclick };
  return h("button", attributes, icon(name), h("span", name), count > 0 && h("b.count", count));
}

export function frame() {
  const [top, notices, tabs] = [bar(), h("div.banners"), h("nav", { "aria-label": "Views" })];
  const [side, stage, panel, slider] = [overview(), h("main"), details(), replayBar()];
  const parts = [top.element, notices, tabs, side.element, stage, panel.element, slider.element];
  const element = h("div.frame", parts, toasts);
  const made = {};

  function update() {
    top.update();
    morph(notices, banners());
    if (!picture()) return;
    const allowed = Object.keys(VIEWS).filter((name) => isCommander() || !FOR_COMMANDERS.includes(name));
    const names = narrow.matches ? ["overview", ...allowed] : allowed;
    const current = (element.dataset.view = names.includes(state.view) ? state.view : names[0]);
    morph(tabs, names.map((name) => tab(name, current)));
    if (current in VIEWS && !made[current]) stage.append((made[current] = VIEWS[current]()).element);
    for (const [name, view] of Object.entries(made)) view.element.hidden = name !== current;
    for (const part of [side, panel, slider, made[current]]) part?.update();
  }

  onChange(update);
  narrow.addEventListener("change", update);
  return element;
}
