// Signs in, picks the incident, and hands over to the frame.

import { get, pathOf, takeLink } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { signIn, signOut } from "../shared/sign-in.js";
import { action } from "./controls/buttons.js";
import { frame } from "./frame.js";
import { startIncident } from "./orders/start.js";
import { follow, isCommander, remember, state } from "./state.js";

const LOOK_AGAIN_MS = 2000;

const root = document.getElementById("console");
const link = takeLink();
const hint = "Open the link that larrey serve printed, or one that a commander gave you.";
state.grant = await signIn(root, { title: "Larrey console", roles: ["commander", "viewer"], hint });
addEventListener("hashchange", () => location.reload());

function welcome(words, ...buttons) {
  fill(root, h("main.sign-in", h("form", h("h1", "Larrey console"), h("p.faint", words), buttons)));
}

/** Waits until there is one, since somebody else may start it. */
async function someIncidents() {
  let incidents = await get("/api/incidents");
  const begin = isCommander() && action("Start an incident", startIncident, "primary");
  if (!incidents.length) welcome("There is no incident yet.", begin, action("Sign out", signOut));
  while (!incidents.length) {
    await new Promise((resume) => setTimeout(resume, LOOK_AGAIN_MS));
    incidents = await get("/api/incidents");
  }
  return incidents;
}

async function start() {
  const incidents = await someIncidents();
  const incident = incidents.find((each) => each.id === link.get("incident")) ?? incidents[0];
  state.vocabulary = await get(pathOf(incident.id, "vocabulary"));
  remember("incident", incident.id);
  state.view = link.get("view");
  if (link.has("patient")) state.selection = { kind: "patient", id: link.get("patient") };
  fill(root, frame());
  follow(incident.id);
}

await start().catch((error) => welcome(error.message, action("Try again", () => location.reload(), "primary")));
