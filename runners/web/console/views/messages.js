// What the agents say to each other: how much at each stage, and the latest as a sequence diagram.

import { h } from "../../shared/dom.js";
import { percent } from "../charts/axis.js";
import { action } from "../controls/buttons.js";
import { text } from "../controls/fields.js";
import { awaited, card, figures, view } from "../controls/parts.js";
import { paged, scrolling } from "../controls/table.js";
import { fetched } from "../fetched.js";
import { capital, placeName } from "../reading.js";
import { changed, read } from "../state.js";

const loaded = fetched(() => read("messages"), 2);
const filter = text("Agent or kind of message", "", { type: "search" });
let paused = null;

const roleOf = (agent) => agent.split("/")[0];

function nameOf(agent) {
  const id = agent.slice(agent.indexOf("/") + 1);
  if (["hospital", "depot"].includes(roleOf(agent))) return placeName(id);
  // Boards and matchmakers have only a number.
  return /^\d+$/.test(id) ? agent.replace("/", " ") : id;
}

const counted = (number) => number.toLocaleString("en");

function totals({ transport, counts }) {
  const most = Math.max(...Object.values(counts.by_stage));
  const bar = ([stage, count]) =>
    h("div", h("dt", capital(stage)), h("dd", h("i", { style: { width: percent(count / most) } }), counted(count)));
  const sums = {
    Messages: counted(counts.total),
    Kilobytes: counted(Math.round(counts.bytes / 1000)),
    "Longest chain": counted(counts.rounds),
    "Carried by": transport === "xmpp" ? "XMPP" : capital(transport),
  };
  return card("Since the server started", null, figures(sums), h("dl.bars", Object.entries(counts.by_stage).map(bar)));
}

function diagram(roles, messages) {
  const place = (role) => (roles.indexOf(role) + 0.5) / roles.length;
  function arrow({ n, sender, receiver, type, performative, stage }) {
    const [from, to] = [sender, receiver].map((agent) => place(roleOf(agent)));
    const style = { left: percent(Math.min(from, to)), width: percent(Math.abs(to - from)) };
    const look = from === to ? "among" : from < to ? "forth" : "back";
    const manner = h("small", `${performative}, ${stage}`);
    const words = h("p", h("b", type), ` ${nameOf(sender)} → ${nameOf(receiver)} `, manner);
    return h("li", { "data-key": `${n}` }, h("small", n), words, h("div", h("i", { class: look, style })));
  }
  const heads = roles.map((role) => h("span", { style: { left: percent(place(role)) } }, h("b", capital(role))));
  const lifelines = h("div.lifelines", { "aria-hidden": true }, heads);
  return scrolling("Messages, the newest first", h("div.sequence", lifelines, h("ol", messages.map(arrow))));
}

function latest({ recent }) {
  const [known, words] = [paused ?? recent, filter.read()?.toLowerCase() ?? ""];
  const roles = [...new Set(known.flatMap((each) => [each.sender, each.receiver].map(roleOf)))].sort();
  const shown = known.filter((each) => Object.values(each).join("\n").toLowerCase().includes(words)).reverse();
  const pause = () => {
    paused = paused ? null : recent;
    changed();
  };
  const listing = shown.length ? paged("Messages", shown, (page) => diagram(roles, page)) : h("p.faint", "None.");
  return card("Latest messages", action(paused ? "Follow again" : "Pause", pause), listing);
}

export const messagesView = () =>
  view(
    () => awaited(loaded(), (value) => [totals(value), latest(value)]),
    h("div.filters", { role: "search", oninput: changed }, filter.element),
  );
