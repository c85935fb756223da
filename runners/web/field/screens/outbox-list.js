// What has been sent, what has not, and what the server refused.

import { h, reconcile } from "../../shared/dom.js";
import { clock } from "../../shared/times.js";
import { STAGES, badge } from "../../shared/triage.js";
import { confirmed } from "../parts/dialog.js";
import { doseWords, personWords, vitalsWords } from "../parts/findings.js";
import { icon } from "../parts/icons.js";
import { taskWords } from "./task-card.js";

const MOST_SHOWN = 100;
const UNDOABLE = ["tag", "progress", "task_done", "estimate", "site"];
const STATES = {
  refused: { words: "Refused", symbol: "warning" },
  unsent: { words: "Not sent yet", symbol: "outbox" },
  sent: { words: "Sent", symbol: "check" },
};
const TITLES = {
  tag: ({ patient, triage }) => [patient, " ", triage && badge(triage)],
  progress: ({ patient, stage }) => `${patient}: ${stage === "loaded" ? "Loaded" : STAGES[stage]}`,
  estimate: ({ red, yellow, green, clear }) => (clear ? "Site clear" : `${red} red, ${yellow} yellow, ${green} green`),
  site: ({ record }) => `New site: ${record.name}`,
  acknowledgement: ({ patient }) => `${patient}: order acknowledged`,
  task_done: ({ patient, task }) => `Done: ${taskWords(task)} ${patient}`,
  service: ({ vehicle, in_service: isIn }) => `${vehicle} ${isIn ? "in" : "out of"} service`,
  position: ({ of }) => `${of} signed off`,
  retraction: () => "Undo of an earlier report",
};

/** All that a report says, so that it can be passed on by radio if it never gets through. */
function detailWords(report, session) {
  const { vitals, drugs = [], injuries = [], needs = [], trapped, decontamination, address, note } = report;
  const treatment = [vitals && vitalsWords(vitals), ...drugs.map(doseWords), decontamination];
  const place = report.lat === undefined ? session.placeName(report.site) : `${report.lat}, ${report.lon}`;
  const words = [personWords(report), trapped && "trapped", ...injuries, ...needs, ...treatment, address, note, place];
  const { incident_type: type, exact_location: location, hazards, access, emergency_services: services } = report;
  const all = {
    tag: [...words, report.group && `family ${report.group}`],
    estimate: [place, report.major_incident && "major incident", location, type, hazards, access, services],
    progress: [report.vehicle, session.placeName(report.hospital)],
  };
  return (all[report.kind] ?? []).filter(Boolean).join(" · ");
}

export function outboxList(app) {
  const { session, outbox, courier } = app;
  const [head, list] = [h("div"), h("ul.entries", { "aria-label": "Reports" })];

  /** It goes to the incident that is open now, and without a site that is not in it. */
  function sendAgain(entry) {
    const { site, ...placeless } = entry.report;
    const report = site in session.picture.sites || entry.report.kind !== "tag" ? entry.report : placeless;
    outbox.update([{ ...entry, incident: session.incident, report, state: "unsent", cause: null }]);
  }

  async function discard(entry) {
    const consequence = "The commander has not got it, and it cannot be brought back.";
    if (await confirmed("Discard this report?", consequence, "Discard")) await outbox.discard([entry]);
  }

  function remedies(entry) {
    const again = entry.incident === session.incident ? "Send again" : "Send to this incident";
    return h(
      "div.buttons",
      h("button.danger", { onclick: () => discard(entry) }, "Discard"),
      h("button", { onclick: () => sendAgain(entry) }, again),
    );
  }

  function row({ entry, isUndone }) {
    const { report, state, cause, at } = entry;
    const { words, symbol } = STATES[state];
    const time = clock(at, session.picture.incident.zone, { seconds: true });
    const canUndo = !isUndone && state !== "refused" && UNDOABLE.includes(report.kind);
    return h(
      "li.card",
      { "data-state": state },
      h(
        "div",
        h(isUndone ? "s" : "strong", TITLES[report.kind](report)),
        h("p.state", icon(symbol), `${words} · ${time}`, isUndone && " · undone"),
        state !== "sent" && h("p.faint", detailWords(report, session)),
      ),
      canUndo && h("button", { onclick: () => app.undo(entry) }, "Undo"),
      state === "refused" && [h("p.problem", cause), remedies(entry)],
    );
  }

  function heading({ unsent, refused, obstacle }) {
    const counts = [refused && `${refused} refused`, unsent && `${unsent} not sent yet`].filter(Boolean).join(", ");
    const promise = `${obstacle ?? ""} Reports go out as soon as the link is back and the app is open.`;
    return h("div.card.part", h("h2", counts || "Everything is sent"), unsent > 0 && h("p.faint", promise));
  }

  function refresh() {
    const [refused, unsent, sent] = Object.keys(STATES).map((state) => outbox.in(state).reverse());
    const incidents = new Set(outbox.entries.map((entry) => entry.incident));
    const standing = new Set([...incidents].flatMap((incident) => outbox.standing(incident)));
    const item = (entry) => ({ id: entry.id, entry, now: session.incident, isUndone: isUndone(entry) });
    const isUndone = (entry) => entry.state !== "refused" && !standing.has(entry);
    reconcile(head, [{ id: "", unsent: unsent.length, refused: refused.length, obstacle: courier.obstacle }], heading);
    reconcile(list, [...refused, ...unsent, ...sent.slice(0, MOST_SHOWN)].map(item), row);
  }

  return { element: h("section", head, list), refresh };
}
