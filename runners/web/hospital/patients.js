// The lists of patients, and the search through them.

import { scanCode } from "../field/devices/camera.js";
import { bell } from "../field/devices/signal.js";
import { icon } from "../field/parts/icons.js";
import { matching } from "../field/parts/matching.js";
import { h, morph } from "../shared/dom.js";
import { acknowledge } from "./acts.js";
import { showEntries } from "./corrections.js";
import { arrivedRow, cancelledRow, comingRow, leavingRow } from "./rows.js";
import { recordAtDoor } from "./walk-in.js";

const LISTS = [
  ["cancelled", "No longer coming", cancelledRow],
  ["coming", "Coming", comingRow],
  ["leaving", "To be transferred", leavingRow],
  ["arrived", "Arrived", arrivedRow],
];

export function patientLists(app, refresh) {
  const label = "Search by tag or name";
  const search = h("input", { type: "search", "aria-label": label, placeholder: label, oninput: refresh });
  const [lists, all, ring] = [h("div.stack"), h("button.primary"), bell()];
  let unanswered = [];

  async function scan() {
    search.value = (await scanCode()) ?? search.value;
    refresh();
  }

  function list([name, title, draw], caseload) {
    const shown = caseload[name].filter(matching(search.value));
    const count = shown.length === caseload[name].length ? shown.length : `${shown.length} of ${caseload[name].length}`;
    const heading = h("h2", title, " ", h("span.faint", count));
    const rows = h("ul", { "aria-label": title }, shown.map((patient) => draw(app, patient)));
    return shown.length > 0 && h("section.list", { "data-key": name }, heading, rows);
  }

  function idle() {
    const [title, hint] = search.value.trim()
      ? ["No match", "None of your patients has this tag or name. Record one who came unannounced with At the door."]
      : ["Nobody is coming yet", "Patients appear here as soon as they are given one of your beds."];
    return h("div.card.idle", icon("bed"), h("h2", title), h("p.faint", hint));
  }

  function show(caseload) {
    const calls = [...caseload.cancelled, ...caseload.coming].filter((patient) => patient.call);
    ring(calls.map(({ id, call }) => `${id}/${call.order}`));
    // Only what is on the screen can be said to have been seen.
    unanswered = calls.filter(matching(search.value));
    all.disabled = !unanswered.length;
    morph(all, icon("check"), `Acknowledge all${unanswered.length ? ` (${unanswered.length})` : ""}`);
    const sections = LISTS.map((each) => list(each, caseload));
    morph(lists, sections.some(Boolean) ? sections : idle());
  }

  all.onclick = () => acknowledge(app, ...unanswered);
  const tools = h(
    "div.tools",
    search,
    h("button", { onclick: scan }, icon("scan"), "Scan"),
    h("button", { onclick: () => recordAtDoor(app) }, icon("plus"), "At the door"),
    h("button", { onclick: () => showEntries(app) }, "Your entries"),
    all,
  );
  return { element: h("div.stack.patients", tools, lists), show };
}
