// The schedule as a Gantt chart, with a lane for each vehicle and responder.

import { h } from "../../shared/dom.js";
import { TRIAGE, triageClass, triageOf, urgency } from "../../shared/triage.js";
import { timeAxis } from "../charts/axis.js";
import { laneChart } from "../charts/lanes.js";
import { action, link } from "../controls/buttons.js";
import { awaited, card, view } from "../controls/parts.js";
import { paged, scrolling } from "../controls/table.js";
import { capital, groupBy, placeName } from "../reading.js";
import { schedule, trips } from "../schedule.js";
import { changed, now, picture, time } from "../state.js";

// With more bars than this in a lane, their words no longer fit.
const NEXT_BARS = 10;
const MOST_TAGS = 3;
let isUnfolded = false;

function fold() {
  isUnfolded = !isUnfolded;
  changed();
}

function bar({ kind, patients, site, hospital, start, end, isOrdered }) {
  const isLater = kind === "trip" && !isOrdered;
  const known = patients.map((tag) => picture().patients[tag] ?? {});
  const [first] = known.sort((one, other) => urgency(one) - urgency(other));
  const tags = patients.length > MOST_TAGS ? `${patients.length} patients` : patients.join(", ");
  const triage = first && triageOf(first);
  const task = kind === "go" ? `Go to ${placeName(site)}` : `${capital(kind.replaceAll("_", " "))} ${tags}`;
  const words = kind === "trip" ? `${tags} to ${placeName(hospital)}` : task;
  return {
    start,
    end,
    look: triage && `${triageClass(triage)} ${isLater ? "later" : ""}`,
    // A ride is short beside the way back, so its words go there.
    words: [triage && TRIAGE[triage].shape, kind !== "trip" && words].filter(Boolean).join(" "),
    beyond: kind === "trip" && words,
    title: `${words}, ${triage ? `${triage}, ` : ""}${time(start)} to ${time(end)}${isLater ? ", not ordered yet" : ""}`,
  };
}

const byStart = (one, other) => one.start - other.start;

function chart(title, kind, activities, caption) {
  const groups = [...groupBy(activities.filter((each) => each.end > each.start), (each) => each.by)];
  groups.sort(([one], [other]) => one.localeCompare(other, "en", { numeric: true }));
  function page(shown) {
    const next = (own) => own.sort(byStart).slice(0, isUnfolded ? Infinity : NEXT_BARS).map(bar);
    const lanes = shown.map(([key, own]) => ({ key, name: link(kind, key), items: next(own) }));
    const moments = lanes.flatMap(({ items }) => items.flatMap(({ start, end }) => [start, end]));
    const last = moments.reduce((one, other) => Math.max(one, other));
    const room = kind === "vehicle" ? (last - now()) / 4 : 0;
    return scrolling(`Chart of ${title.toLowerCase()}`, laneChart(timeAxis([now(), ...moments, last + room]), lanes));
  }
  const isLong = groups.some(([, own]) => own.length > NEXT_BARS);
  const folding = isLong && action(isUnfolded ? `Show the next ${NEXT_BARS} of each` : "Show to the end", fold);
  return groups.length > 0 && card(title, folding, paged(title, groups, page), h("p.caption", caption));
}

function charts(activities) {
  const timed = (each) => ({ ...each, start: Date.parse(each.start), end: Date.parse(each.end) });
  const tasks = activities.filter((each) => each.kind !== "trip").map(timed);
  const drawn = [
    chart("Trips", "vehicle", trips(), "A bar runs from the site to the hospital. A hollow one is not ordered yet."),
    chart("Tasks on scene", "responder", tasks, "Responders see their next tasks in the field app."),
  ];
  const why = picture().incident.held ? "Transport is held." : "Nothing is scheduled.";
  return drawn.some(Boolean) ? drawn : card("Schedule", null, h("p.faint", why));
}

export const scheduleView = () => view(() => awaited(schedule(), charts));
