// Settling whether two people have one tag, or one person two.

import { h } from "../../shared/dom.js";
import { badge } from "../../shared/triage.js";
import { ask } from "../controls/dialog.js";
import { choice, text } from "../controls/fields.js";
import { scrolling, table } from "../controls/table.js";
import { complain } from "../controls/toasts.js";
import { read, time } from "../state.js";
import { issue } from "./order.js";

function evidence(events, { reports }) {
  const isLeaving = (each) => each.report.stage === "left" && !each.retracted;
  const columns = {
    Time: (each) => time(each.at),
    By: (each) => each.by,
    Tag: ({ report }) => (report.triage ? badge(report.triage, report.patient) : report.patient),
    Stage: events.some(isLeaving) && (({ report }) => report.stage),
    Name: ({ report }) => report.name,
    Sex: ({ report }) => report.sex,
    Age: ({ report }) => report.age,
    Position: ({ report }) => report.lat !== undefined && `${report.lat.toFixed(4)}, ${report.lon.toFixed(4)}`,
    Person: reports.length > 0 && ((each) => (reports.includes(each.id) ? h("b", "second") : "first")),
  };
  const taggings = events.filter((each) => (each.report.kind === "tag" && !each.retracted) || isLeaving(each));
  return scrolling("Reports", table("Reports", columns, taggings));
}

function ofOneTag({ tags: [tag], reports }) {
  return {
    verdicts: [["split", "Two people: the second gets a new tag"], ["dismissal", "One person"]],
    fields: { to: text("New tag of the second person", `${tag}-B`, { required: true, wide: true }) },
    report: ({ to }) => ({ kind: "split", reports, to }),
  };
}

function ofTwoTags({ tags }) {
  return {
    verdicts: [["merger", "One person: merge the tags"], ["dismissal", "Two people"]],
    fields: { into: choice("Tag to keep", tags[0], tags.map((tag) => [tag, tag]), { wide: true }) },
    report: ({ into }) => ({ kind: "merger", into, tag: tags.find((tag) => tag !== into) }),
  };
}

export async function settle({ text: doubt, conflict }) {
  const histories = await Promise.all(conflict.tags.map((tag) => read(["histories", tag]))).catch(complain);
  if (!histories) return;
  const { verdicts, fields, report } = (conflict.kind === "one tag" ? ofOneTag : ofTwoTags)(conflict);
  const verdict = choice("Verdict", null, verdicts, { wide: true });
  const isDismissed = () => verdict.read() === "dismissal";
  verdict.control.addEventListener("input", () => (Object.values(fields)[0].control.disabled = isDismissed()));
  const dismissal = { kind: "dismissal", conflict: conflict.id };
  ask({
    title: "Settle a tag conflict",
    wide: true,
    intro: [h("p", doubt), evidence(histories.flat(), conflict)],
    fields: { verdict, ...fields },
    submit: (values) => issue("The conflict is settled.", isDismissed() ? dismissal : report(values)),
    confirm: "Settle",
  });
}
