// Light or dark: as the device says, until the user chooses.

import { h } from "./dom.js";

const KEY = "larrey.theme";
const root = document.documentElement;
const device = matchMedia("(prefers-color-scheme: dark)");
const listeners = new Set();

function apply() {
  root.dataset.theme = localStorage.getItem(KEY) ?? (device.matches ? "dark" : "light");
  listeners.forEach((listener) => listener());
}

export const isDark = () => root.dataset.theme === "dark";

/** The value of a token of theme.css, for drawing on a canvas. */
export const colour = (name) => getComputedStyle(root).getPropertyValue(`--${name}`).trim();

/** Gives a function that stops the listening. */
export function onTheme(listener) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function themeButton() {
  const onclick = () => {
    localStorage.setItem(KEY, isDark() ? "light" : "dark");
    apply();
  };
  const label = "Switch between light and dark";
  return h("button.quiet.square", { type: "button", "aria-label": label, title: label, onclick }, h("i.half-disc"));
}

device.addEventListener("change", apply);
apply();
