// A question with a form. A refusal is shown in it, and nothing that was typed is lost.

import { fill, h } from "../../shared/dom.js";
import { elementsOf, valuesOf } from "./fields.js";

/** Shows `preview(values)` after each change, and allows confirming only what has been shown. */
function previewing({ form, confirming, problem }, preview, read) {
  const outcome = h("div.preview", { "aria-live": "polite" });
  let latest = 0;
  async function refresh() {
    const turn = ++latest;
    confirming.disabled = true;
    fill(problem);
    if (!form.checkValidity()) return fill(outcome);
    outcome.ariaBusy = true;
    if (!outcome.firstChild) fill(outcome, h("p.faint", "Working it out…"));
    const { shown, error } = await preview(read()).then((shown) => ({ shown }), (error) => ({ error }));
    if (turn !== latest) return;
    outcome.ariaBusy = false;
    fill(outcome, shown);
    fill(problem, error?.message);
    // A fault in the preview alone must not keep a commander from giving an order.
    confirming.disabled = error ? error.status === 422 : !shown;
  }
  let timer;
  form.addEventListener("input", () => {
    latest++;
    confirming.disabled = true;
    clearTimeout(timer);
    timer = setTimeout(refresh, 250);
  });
  problem.before(outcome);
  refresh();
}

/** `submit(values)` may throw, or give a function to run once the dialog is gone. Without it the dialog only tells. */
export function ask(question) {
  const { title, intro, fields = {}, preview, submit, confirm = "Save", look = "primary", wide = false } = question;
  const read = () => valuesOf(fields);
  const problem = h("p.problem", { role: "alert" });
  const confirming = h("button", { class: look }, confirm);
  const cancelling = h("button", { type: "button", onclick: () => dialog.close() }, submit ? "Cancel" : "Close");
  async function onsubmit(event) {
    event.preventDefault();
    confirming.disabled = true;
    try {
      const next = await submit(read());
      dialog.close();
      if (typeof next === "function") next();
    } catch (error) {
      fill(problem, error.message).scrollIntoView({ block: "nearest" });
      confirming.disabled = false;
    }
  }
  const body = h("div.body", typeof intro === "string" ? h("p", intro) : intro);
  body.append(h("div.fields", elementsOf(fields)), problem);
  const form = h("form", { onsubmit }, h("h2", title), body, h("footer", cancelling, submit && confirming));
  const dialog = h("dialog", { class: wide && "wide", "aria-label": title, onclose: () => dialog.remove() }, form);
  document.body.append(dialog);
  dialog.showModal();
  if (preview) previewing({ form, confirming, problem }, preview, read);
  return dialog;
}
