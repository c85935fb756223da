// What the hospital must know at a glance: how many are coming, whether it diverts, and what is amiss.

import { confirmed } from "../field/parts/dialog.js";
import { icon } from "../field/parts/icons.js";
import { h } from "../shared/dom.js";
import { signOut } from "../shared/sign-in.js";
import { clock, countdown } from "../shared/times.js";
import { LIVING, TRIAGE, triageOf } from "../shared/triage.js";
import { divert } from "./acts.js";
import { dueOf } from "./caseload.js";

export function tally({ ward }, { coming, arrived }) {
  return LIVING.map((triage) => {
    const of = (patients) => patients.filter((patient) => triageOf(patient) === triage);
    const [{ shape, word }, next] = [TRIAGE[triage], of(coming).map(dueOf).find(Boolean)];
    const wait = next && `next ${countdown(next, ward.now())}`;
    return h(
      "li",
      { class: triage },
      h("span.category", h("i", { "aria-hidden": true }, shape), ` ${word}`),
      h("p", h("strong", of(coming).length), " coming"),
      h("p.faint", h("span", `${of(arrived).length} arrived`), h("span", wait)),
    );
  });
}

export function diversion(app) {
  async function start() {
    const consequence = "You get no new patients, and those who can go elsewhere are sent there.";
    if (await confirmed("Divert patients?", consequence, "Divert")) divert(app, true);
  }
  const stop = () => divert(app, false);
  const [title, words, button] = app.ward.hospital.diverting
    ? ["Diverting", "You get only those whom no other hospital can take.", ["button.primary", stop, "Stop diverting"]]
    : ["Taking patients", "Divert when you can take nobody more.", ["button.danger", start, "Divert"]];
  const [selector, onclick, label] = button;
  return [h("div", h("h2", title), h("p.faint", words)), h(selector, { "data-key": label, onclick }, label)];
}

function notice(key, isGrave, words, label, onclick) {
  const button = label && h("button", { onclick }, label);
  return h(isGrave ? "div.notice.grave" : "div.notice", { "data-key": key }, icon("warning"), h("p", words), button);
}

export function notices({ ward }) {
  const { link, picture, hospital } = ward;
  const { closed, held, zone } = picture?.incident ?? {};
  const other = ({ id, name, drill, coming }) => {
    const words = `Another ${drill ? "drill" : "incident"} is open: ${name || id}, with ${coming} coming to you.`;
    return notice(`other ${id}`, coming > 0 && !drill, words, "Show", () => ward.choose("incident", id));
  };
  return [
    link.refusal && notice("refused", true, `Signed out: ${link.refusal.message}.`, "Sign in", signOut),
    link.state === "offline" && notice("offline", true, "No connection. The board is old, and sends nothing."),
    hospital?.diverting && notice("diverting", true, "You are diverting: no new patient is sent to you."),
    closed && notice("closed", false, `The incident was closed at ${clock(closed, zone)}.`),
    held && !closed && notice("held", false, "The commander holds transport, so patients will come later."),
    ward.others.map(other),
  ];
}
