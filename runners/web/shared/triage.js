// Triage categories and stages. Each category has a word, a letter and a shape, so colour is never the only signal.

import { h } from "./dom.js";

/** The most urgent first. */
export const TRIAGE = {
  red: { word: "Red", meaning: "Immediate", letter: "R", shape: "▲" },
  yellow: { word: "Yellow", meaning: "Urgent", letter: "Y", shape: "◆" },
  green: { word: "Green", meaning: "Minor", letter: "G", shape: "●" },
  untriaged: { word: "Untriaged", meaning: "No category yet", letter: "?", shape: "○" },
  "not breathing": { word: "Not breathing", meaning: "To be reassessed", letter: "N", shape: "□" },
  expectant: { word: "Expectant", meaning: "Comfort care", letter: "E", shape: "▼" },
  black: { word: "Black", meaning: "Dead", letter: "B", shape: "■" },
};
export const LIVING = ["red", "yellow", "green"];

export const STAGES = {
  found: "Found",
  treated: "Treated",
  assigned: "Assigned",
  loaded: "On the way",
  arrived: "Arrived",
  handed_over: "Handed over",
  left: "Left",
  merged: "Merged",
};

const RANKS = Object.fromEntries(Object.keys(TRIAGE).map((name, rank) => [name, rank]));

export const triageOf = (patient) => patient.triage ?? "untriaged";
export const urgency = (patient) => RANKS[triageOf(patient)];

/** The class that sets `--colour` and `--on-colour`, and the name of the colour's token. */
export const triageClass = (triage) => (triage ?? "untriaged").replace(" ", "-");

/** The shape and the word, or the shape and `text` with the word for screen readers. */
export function badge(triage, text) {
  const { word, shape } = TRIAGE[triage ?? "untriaged"];
  const label = (text ?? null) === null ? word : [h("span.unseen", `${word} `), `${text}`];
  return h("span.badge", { class: triageClass(triage), title: word }, h("i", { "aria-hidden": true }, shape), label);
}
