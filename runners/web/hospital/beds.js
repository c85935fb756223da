// The beds that are empty now, and the teams. A figure that the user has touched is a draft, which nothing overwrites.

import { counter } from "../field/parts/counter.js";
import { h, morph, setText } from "../shared/dom.js";
import { LIVING, TRIAGE, badge } from "../shared/triage.js";
import { setBeds, setTeams } from "./acts.js";
import { teamWords } from "./outlook.js";

const POOL = "any";

function colourCounter(name, onEdit, things = "beds", which = "Free") {
  const words = name === POOL ? things : `${TRIAGE[name].word.toLowerCase()} ${things}`;
  const promised = h("small");
  const label = [name === POOL ? h("strong", "Any colour") : badge(name), promised];
  return { ...counter({ label, name: `${which} ${words}`, things: words, onEdit }), promised };
}

function promiseWords({ free, left }, name) {
  if (!(name in free) || left[name] === free[name]) return "";
  return `${free[name] - left[name]} promised, ${left[name] < 0 ? `${-left[name]} too many` : `${left[name]} left`}`;
}

export function bedsForm(app) {
  const { ward } = app;
  const edit = (name) => (value) => {
    draft[name] = value;
    show();
  };
  const counters = new Map([...LIVING, POOL].map((name) => [name, colourCounter(name, edit(name))]));
  const [note, other] = [h("p.caution", { role: "status" }), h("button.quiet", { type: "button", onclick: regroup })];
  /** Its `isPooled` is there once the user has chosen how to count. */
  let draft = {};
  let shownFor;

  const isPooled = () => draft.isPooled ?? POOL in ward.hospital.free;

  function regroup() {
    draft = { isPooled: !isPooled() };
    show();
  }

  async function onsubmit(event) {
    event.preventDefault();
    const figure = (name) => Number(counters.get(name).input.value);
    const free = isPooled() ? figure(POOL) : Object.fromEntries(LIVING.map((name) => [name, figure(name)]));
    const sent = JSON.stringify(draft);
    if ((await setBeds(app, free)) && JSON.stringify(draft) === sent) draft = {};
  }

  function show() {
    const { hospital, picture } = ward;
    const subject = JSON.stringify([picture.incident.id, ward.id]);
    if (subject !== shownFor) [draft, shownFor] = [{}, subject];
    for (const [name, { element, input, promised }] of counters) {
      element.hidden = input.disabled = (name === POOL) !== isPooled();
      const value = `${draft[name] ?? hospital.free[name] ?? ""}`;
      if (input.value !== value) input.value = value;
      setText(promised, promiseWords(hospital, name));
      promised.classList.toggle("short", hospital.left[name] < 0);
    }
    const assumed = hospital.assumed && "These figures are assumed. Please report the real ones.";
    morph(note, Object.keys(draft).length ? "Not reported yet." : assumed);
    setText(other, isPooled() ? "Count by colour" : "Count as one pool");
  }

  const element = h(
    "form.card.part",
    { "aria-label": "Beds", onsubmit },
    h("div", h("h2", "Free beds"), h("p.faint", "Empty now, with those promised. Each arrival takes one off.")),
    [...counters.values()].map((each) => each.element),
    h("div.buttons", h("button.primary", "Report beds"), other),
    note,
  );
  return { element, show };
}

export function teamsForm(app) {
  const { ward } = app;
  const edit = (name) => (value) => {
    draft[name] = value;
    show();
  };
  const counters = ["red", "yellow"].map((name) => [name, colourCounter(name, edit(name), "teams", "Working")]);
  const note = h("p.caution", { role: "status" });
  let draft = {};
  let shownFor, outlook;

  async function onsubmit(event) {
    event.preventDefault();
    const teams = Object.fromEntries(counters.map(([name, { input }]) => [name, Number(input.value)]));
    const sent = JSON.stringify(draft);
    if ((await setTeams(app, teams)) && JSON.stringify(draft) === sent) draft = {};
  }

  function show() {
    const { hospital, picture } = ward;
    const subject = JSON.stringify([picture.incident.id, ward.id]);
    if (subject !== shownFor) [draft, shownFor] = [{}, subject];
    for (const [name, { input, promised }] of counters) {
      setText(promised, teamWords(outlook, name));
      const value = `${draft[name] ?? hospital.teams?.[name] ?? hospital.teams_planned?.[name] ?? ""}`;
      if (input.value !== value) input.value = value;
    }
    const isAssumed = counters.some(([name]) => hospital.teams?.[name] === undefined);
    morph(note, Object.keys(draft).length ? "Not reported yet." : isAssumed && "Assumed from your services.");
  }

  const element = h(
    "form.card.part",
    { "aria-label": "Teams", onsubmit },
    h("div", h("h2", "Teams"), h("p.faint", "How many you treat at once. Press Handed over when a team takes one.")),
    counters.map(([, each]) => each.element),
    h("div.buttons", h("button.primary", "Report teams")),
    note,
  );
  return { element, show: (latest) => ((outlook = latest), show()) };
}
