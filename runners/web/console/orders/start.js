// Starting an incident, empty or from a file.

import { call, post } from "../../shared/api.js";
import { ask } from "../controls/dialog.js";
import { check, file, text } from "../controls/fields.js";
import { notes } from "../controls/parts.js";
import { switchTo } from "../state.js";

async function submit({ name, zone, scenario, drill }) {
  if (!name && !scenario) throw new Error("Give the incident a name, or choose a file.");
  const opened = await (scenario
    ? call("POST", "/api/incidents/from-file", { query: { name: scenario.name, drill, zone }, body: scenario })
    : post("/api/incidents", { name, drill, zone }));
  const enter = () => switchTo(opened.id);
  if (!opened.notes.length) return enter();
  ask({ title: "The incident is open", intro: notes(opened.notes) }).addEventListener("close", enter);
}

export function startIncident() {
  const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const hint = "JSON, YAML or CAP. The incident then takes its name from the file.";
  const fields = {
    name: text("Name", "", { wide: true }),
    zone: text("Time zone", here, { suggestions: Intl.supportedValuesOf("timeZone"), wide: true }),
    scenario: file("Scenario or alert, if there is one", { required: false, hint }),
    drill: check("This is a drill"),
  };
  ask({ title: "Start an incident", fields, submit, confirm: "Start" });
}
