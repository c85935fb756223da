// Signing in with the code that the console shows.

import { h, setText } from "../../shared/dom.js";
import { signIn } from "../../shared/sign-in.js";
import { ROLES } from "../data/session.js";
import { scanCode } from "../devices/camera.js";
import { field } from "../parts/choices.js";
import { openDialog } from "../parts/dialog.js";
import { icon } from "../parts/icons.js";
import { tokenIn } from "../parts/tag-numbers.js";

/** Only the code's parameters are used, never its address, so no code can lead the app elsewhere. */
function join(text, problem) {
  if (!tokenIn(text)) return setText(problem, "That is not a sign-in code from the console.");
  const link = new URLSearchParams(text.split("#")[1]);
  link.set("token", tokenIn(text));
  location.hash = link;
}

function scanButton(problem) {
  const onclick = async () => {
    const text = await scanCode();
    if (text !== null) join(text, problem);
  };
  return h("button.large", { type: "button", onclick }, icon("scan"), "Scan the console's code");
}

/** Gives the grant of the first token that will do. */
export function firstSignIn() {
  const hint = "Scan the code on the commander's console, or paste its link.";
  const [problem, holder] = [h("p.problem", { role: "alert" }), h("div")];
  const offerScan = new MutationObserver(() => holder.querySelector("form").append(scanButton(problem), problem));
  offerScan.observe(holder, { childList: true });
  document.body.append(holder);
  return signIn(holder, { title: "Larrey field app", roles: ROLES, hint });
}

/** For a device that is in use, and goes on working while it waits for a new code. */
export function askForCode() {
  const problem = h("p.problem", { role: "alert" });
  const link = field("Token or sign-in link", { type: "password", required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    join(link.control.value, problem);
  };
  const form = h("form.stack", { onsubmit }, link, problem, h("button.primary", "Sign in"));
  openDialog("Sign in with a new code", scanButton(problem), form);
}
