// Puts the board together.

import { isSoundOn } from "../field/devices/signal.js";
import { confirmed } from "../field/parts/dialog.js";
import { icon } from "../field/parts/icons.js";
import { fill, h, morph, setText } from "../shared/dom.js";
import { indicator } from "../shared/indicator.js";
import { signOut } from "../shared/sign-in.js";
import { themeButton } from "../shared/theme.js";
import { clock } from "../shared/times.js";
import { bedsForm, teamsForm } from "./beds.js";
import { caseloadOf } from "./caseload.js";
import { Forecast, expectedArrivals } from "./outlook.js";
import { patientLists } from "./patients.js";
import { diversion, notices, tally } from "./status.js";
import { isBusy } from "./ward.js";

const titleOf = (record) => record.name || record.id;
const busyFirst = (one, other) => isBusy(other) - isBusy(one) || titleOf(one).localeCompare(titleOf(other));

function heading(ward) {
  const { picture, hospital } = ward;
  const option = (each) =>
    h("option", { "data-key": each.id, value: each.id, selected: each === hospital }, titleOf(each));
  const onchange = ({ target }) => ward.choose("hospital", target.value);
  const hospitals = ward.isCommander && hospital && Object.values(picture.hospitals).sort(busyFirst);
  return [
    h(
      "div",
      h("h1", hospital ? titleOf(hospital) : "Hospital board"),
      picture && h("p", picture.incident.drill && h("strong.drill", "Drill"), titleOf(picture.incident)),
    ),
    hospitals && h("select", { "aria-label": "Hospital", onchange }, hospitals.map(option)),
  ];
}

function waitingWords({ picture, link, id, isCommander }) {
  if (!id && !isCommander) return ["This sign-in names no hospital", "Ask the commander for your hospital's own link."];
  if (picture) return [id ? "Your hospital is not in this incident" : "No hospital yet", "The commander can add it."];
  if (link.state !== "live") return ["Connecting", "The board appears as soon as the server answers."];
  return ["No incident is open", "Leave this page open. The next incident appears by itself."];
}

async function leave() {
  if (await confirmed("Sign out?", "You need the commander's link to come back.", "Sign out")) signOut();
}

/** Gives a function that brings the board up to date. */
export function createBoard(app) {
  const { ward, toast } = app;
  const [title, time, link] = [h("div.heading"), h("time"), indicator(() => ward.link)];
  const [alerts, waiting] = [h("div.notices", { role: "alert" }), h("div.idle")];
  const [counts, intake] = [h("ul.tally", { "aria-label": "Totals" }), h("section.card.part")];
  const [patients, beds, teams] = [patientLists(app, refresh), bedsForm(app), teamsForm(app)];
  const [forecast, expected] = [new Forecast(ward), h("section.card.expected", { "aria-label": "Expect" })];
  const capacity = h("div.stack.capacity", beds.element, teams.element, intake);
  const board = h("div.board", h("div.glance", counts, expected), patients.element, capacity);
  // Any click turns it on.
  const sound = h("button.sound", { onclick: refresh }, "Turn sound on");

  function refresh() {
    const { picture, hospital } = ward;
    link.refresh();
    sound.hidden = isSoundOn();
    forecast.renew().then((isNew) => isNew && refresh());
    morph(title, heading(ward));
    morph(alerts, notices(app));
    setText(time, picture ? clock(ward.now(), picture.incident.zone) : "");
    [board.hidden, waiting.hidden] = [!hospital, Boolean(hospital)];
    if (!hospital) {
      const [words, hint] = waitingWords(ward);
      return morph(waiting, icon("bed"), h("h2", words), h("p.faint", hint));
    }
    const caseload = caseloadOf(picture, ward.id);
    const news = [...caseload.cancelled, ...caseload.coming].filter((patient) => patient.call).length;
    document.title = `${news ? `(${news}) ` : ""}${titleOf(hospital)} · Larrey`;
    morph(counts, tally(app, caseload));
    morph(intake, diversion(app));
    patients.show(caseload);
    beds.show();
    teams.show(forecast.outlook);
    morph(expected, expectedArrivals(app, forecast.outlook));
  }

  const logo = h("img", { src: "/static/shared/icon.svg", alt: "Larrey", width: 36, height: 36 });
  const out = h("button.quiet", { onclick: leave }, "Sign out");
  const controls = h("div.controls", sound, time, link, themeButton(), out);
  const main = h("main", alerts, waiting, board);
  fill(document.body, h("header", logo, title, controls), main, h("footer", toast.element));
  refresh();
  return refresh;
}
