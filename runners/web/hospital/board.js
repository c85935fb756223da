// Puts the board together.

import { confirmed } from "../field/parts/dialog.js";
import { icon } from "../field/parts/icons.js";
import { fill, h, morph, setText } from "../shared/dom.js";
import { indicator } from "../shared/indicator.js";
import { signOut } from "../shared/sign-in.js";
import { themeButton } from "../shared/theme.js";
import { clock } from "../shared/times.js";
import { bedsForm, teamsForm } from "./beds.js";
import { caseloadOf } from "./caseload.js";
import { patientLists } from "./patients.js";
import { diversion, notices, tally } from "./status.js";

const titleOf = (record) => record.name || record.id;

function heading(ward) {
  const { picture, hospital } = ward;
  const option = (each) =>
    h("option", { "data-key": each.id, value: each.id, selected: each === hospital }, titleOf(each));
  const onchange = ({ target }) => ward.choose("hospital", target.value);
  const hospitals = ward.isCommander && hospital && Object.values(picture.hospitals);
  return [
    h(
      "div",
      h("h1", hospital ? titleOf(hospital) : (ward.id ?? "Hospital board")),
      picture && h("p", picture.incident.drill && h("strong.drill", "Drill"), titleOf(picture.incident)),
    ),
    hospitals && h("select", { "aria-label": "Hospital", onchange }, hospitals.map(option)),
  ];
}

function waitingWords({ picture, link, id, isCommander }) {
  if (!id && !isCommander) return ["This sign-in names no hospital", "Ask the commander for your hospital's own link."];
  if (picture) return [id ? `${id} is not part of this incident` : "No hospital yet", "The commander can add it."];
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
  const capacity = h("div.stack.capacity", beds.element, intake, teams.element);
  const board = h("div.board", counts, patients.element, capacity);

  function refresh() {
    const { picture, hospital } = ward;
    link.refresh();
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
    teams.show();
  }

  const logo = h("img", { src: "/static/shared/icon.svg", alt: "Larrey", width: 36, height: 36 });
  const controls = h("div.controls", time, link, themeButton(), h("button.quiet", { onclick: leave }, "Sign out"));
  const main = h("main", alerts, waiting, board);
  fill(document.body, h("header", logo, title, controls), main, h("footer", toast.element));
  refresh();
  return refresh;
}
