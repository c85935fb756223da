// The top of the console: which incident, what time, whether it is live, and what holds for all of it.

import { h, morph } from "../shared/dom.js";
import { indicator } from "../shared/indicator.js";
import { signOut } from "../shared/sign-in.js";
import { themeButton } from "../shared/theme.js";
import { duration } from "../shared/times.js";
import { action, command, toggle } from "./controls/buttons.js";
import { icon } from "./controls/icons.js";
import { hold, holdWords, releases } from "./orders/holding.js";
import { plural, titleOf } from "./reading.js";
import { endReplay, startReplay } from "./replay.js";
import { isCommander, now, picture, select, state, time } from "./state.js";

function heading(incident) {
  const elapsed = Math.min(now(), Date.parse(incident.closed) || Infinity) - Date.parse(incident.start);
  return [
    h("h1", titleOf(incident)),
    incident.drill && h("span.flag", "Drill"),
    !isCommander() && h("span.flag", "Read only"),
    h("p.clock", h("b", time(now(), { seconds: true })), h("span", `${duration(elapsed)} since the start`)),
  ];
}

const labelled = (name, short, rest) => [icon(name), h("span", short, h("span.wide-only", rest))];

function commands({ held }) {
  const holding = held ? labelled("play", "Release", " transport") : labelled("pause", "Hold", " transport");
  return [
    toggle("hold", held ? "Release" : "Hold", () => hold(!held), "", holding),
    !state.replay && h("button", { "data-key": "replay", onclick: startReplay }, labelled("replay", null, "Replay")),
  ];
}

export function bar() {
  const [title, buttons, link] = [h("div.title"), h("div.commands"), indicator(() => state.stream)];
  const logo = h("img", { src: "/static/shared/icon.svg", alt: "Larrey", width: 32, height: 32 });
  function update() {
    link.refresh();
    if (!picture()) return;
    const [{ incident }, { alerts }] = [picture(), state.stream.picture];
    morph(title, heading(incident));
    morph(buttons, commands(incident));
    document.title = `${alerts.all.length ? `(${alerts.all.length}) ` : ""}${titleOf(incident)} · Larrey`;
  }
  return { element: h("header.bar", logo, title, buttons, link, themeButton()), update };
}

const banner = (key, level, ...words) => h("p.banner", { "data-key": key, class: level, role: "status" }, words);

export function banners() {
  const { state: link, refusal, picture: live } = state.stream;
  const { held, holds, closed } = picture()?.incident ?? {};
  const alerts = live?.alerts.all.length;
  const pressing = alerts > 0 && `${plural(alerts, "thing needs", "things need")} a decision.`;
  const waiting = pressing && ` Live, ${pressing}`;
  const releasing = holds && releases(holds);
  return [
    link === "refused" && banner(link, "critical", `Signed out: ${refusal.message}.`, action("Sign in", signOut)),
    link === "offline" && banner(link, "critical", "No connection. The picture is old, and no order goes out."),
    state.replay && banner("replay", "past", "This is a replay.", waiting, action("Back to live", endReplay)),
    held && !closed && banner("held", "warning", "Transport is held: nobody is ordered to fetch a patient."),
    !held && holds?.length > 0 && !closed && banner("holds", "warning", holdWords({ held, holds }), releasing),
    // The style sheet shows it only where the details take the overview's place.
    pressing && !state.replay && banner("covered", "warning covered", pressing, action("Show", () => select(null))),
    closed && banner("closed", "past", `This incident was closed at ${time(closed)}.`),
  ];
}
