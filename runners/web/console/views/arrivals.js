// The arrival timeline: by colour, and at each hospital.

import { h } from "../../shared/dom.js";
import { arrivalCurves, arrivalLanes, arrivals } from "../charts/arrivals.js";
import { card, figures, view } from "../controls/parts.js";
import { scrolling } from "../controls/table.js";
import { isPlanned, people } from "../reading.js";
import { trips } from "../schedule.js";
import { time } from "../state.js";

function summary(events) {
  const timed = new Set(events.map((each) => each.patient));
  const untimed = people().filter((each) => isPlanned(each) && !timed.has(each));
  const last = (test) => {
    return untimed.some(test) ? "Not known" : time(events.findLast(({ patient }) => test(patient))?.at) || "None";
  };
  const arrived = events.filter((each) => each.isThere).length;
  return figures({
    Arrived: arrived,
    Expected: events.length - arrived,
    "No time yet": untimed.length,
    "Last red": last((each) => each.triage === "red"),
    "Last of all": last(() => true),
  });
}

function draw() {
  const events = arrivals(trips());
  const expected = (how) => h("p.caption", `${how} what is expected, from the orders and the schedule.`);
  const lanes = () => [scrolling("Arrivals by hospital", arrivalLanes(events)), expected("Hollow marks are")];
  return [
    card("Patients in hospital", null, summary(events), arrivalCurves(events), expected("Dashed is")),
    events.length > 0 && card("At each hospital", null, lanes()),
  ];
}

export const arrivalsView = () => view(draw);
