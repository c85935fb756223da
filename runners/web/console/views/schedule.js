// The schedule as a Gantt chart, with a lane for each vehicle and responder.

import { h } from "../../shared/dom.js";
import { TRIAGE, triageClass, triageOf, urgency } from "../../shared/triage.js";
import { timeAxis } from "../charts/axis.js";
import { laneChart } from "../charts/lanes.js";
import { link } from "../controls/buttons.js";
import { awaited, card, view } from "../controls/parts.js";
import { paged, scrolling } from "../controls/table.js";
import { capital, groupBy, placeName } from "../reading.js";
import { schedule } from "../schedule.js";
import { now, picture, state, time } from "../state.js";

// More bars than this cannot be told apart in one lane.
const MOST_BARS = 40;

function bar({ kind, patients, site, hospital, start, end }) {
  const known = patients.map((tag) => picture().patients[tag] ?? {});
  const [first] = known.sort((one, other) => urgency(one) - urgency(other));
  const [tags, triage] = [patients.join(", "), first && triageOf(first)];
  const task = kind === "go" ? `Go to ${placeName(site)}` : `${capital(kind.replaceAll("_", " "))} ${tags}`;
  const words = kind === "trip" ? `${tags} to ${placeName(hospital)}` : task;
  return {
    start: Date.parse(start),
    end: Date.parse(end),
    look: triage && triageClass(triage),
    words: triage ? `${TRIAGE[triage].shape} ${words}` : words,
    title: `${words}, ${triage ? `${triage}, ` : ""}${time(start)} to ${time(end)}`,
  };
}

function chart(title, kind, activities, caption) {
  const groups = [...groupBy(activities.filter((each) => each.end > each.start), (each) => each.by)];
  groups.sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }));
  function page(shown) {
    const next = (own) => own.map(bar).sort((one, other) => one.start - other.start).slice(0, MOST_BARS);
    const lanes = shown.map(([key, own]) => ({ key, name: link(kind, key), items: next(own) }));
    const moments = lanes.flatMap(({ items }) => items.flatMap(({ start, end }) => [start, end]));
    return scrolling(`Chart of ${title.toLowerCase()}`, laneChart(timeAxis([now(), ...moments]), lanes));
  }
  const cut = groups.some(([, own]) => own.length > MOST_BARS) && ` Each lane shows its next ${MOST_BARS}.`;
  return groups.length > 0 && card(title, null, paged(title, groups, page), h("p.caption", caption, cut));
}

function charts(activities) {
  const [trips, tasks] = [true, false].map((is) => activities.filter((each) => each.by in picture().vehicles === is));
  const drawn = [
    chart("Trips", "vehicle", trips, "A patient's bar runs from leaving the site to reaching the hospital."),
    chart("Tasks on scene", "responder", tasks, "Responders see their next tasks in the field app."),
  ];
  const why = state.replay ? "A replay has no schedule." : "Nothing is scheduled.";
  return drawn.some(Boolean) ? drawn : card("Schedule", null, h("p.faint", why));
}

export const scheduleView = () => view(() => awaited(schedule(), charts));
