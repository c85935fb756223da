// Starting an incident, empty or from a file. A CAP message may instead update or cancel one.

import { call, post } from "../../shared/api.js";
import { ask } from "../controls/dialog.js";
import { check, file, text } from "../controls/fields.js";
import { notes } from "../controls/parts.js";
import { switchTo } from "../state.js";

const TITLES = {
  updated: "The incident is updated",
  cancelled: "The alert is cancelled",
  repeat: "Nothing has changed",
  outdated: "Nothing has changed",
};

async function submit({ name, zone, scenario, drill }) {
  if (!name && !scenario) throw new Error("Give the incident a name, or choose a file.");
  const opened = await (scenario
    ? call("POST", "/api/incidents/from-file", { query: { name: scenario.name, drill, zone }, body: scenario })
    : post("/api/incidents", { name, drill, zone }));
  const enter = () => switchTo(opened.id);
  if (!opened.notes.length) return enter();
  ask({ title: TITLES[opened.outcome] ?? "The incident is open", intro: notes(opened.notes) }).addEventListener("close", enter);
}

export function startIncident() {
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const hint = "JSON, YAML or CAP. The incident then takes its name from the file. A CAP update or cancellation finds its own incident.";
  const fields = {
    name: text("Name", "", { wide: true }),
    zone: text("Time zone", here, { suggestions: Intl.supportedValuesOf("timeZone"), wide: true }),
    scenario: file("Scenario or alert, if there is one", { required: false, hint }),
    drill: check("This is a drill"),
  };
  ask({ title: "Start an incident", fields, submit, confirm: "Start" });
}
