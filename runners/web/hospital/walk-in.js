// Records whoever is at the door, expected or not, so that the commander knows where they are and the bed is counted.

import { confirmed, openDialog } from "../field/parts/dialog.js";
import { tagEntry } from "../field/parts/tag-entry.js";
import { madeUpTag } from "../field/parts/tag-numbers.js";
import { h, setText } from "../shared/dom.js";
import { isHere, progress, report } from "./acts.js";
import { caseloadOf } from "./caseload.js";
import { personFields, personIn } from "./person-fields.js";

const OWN = "This tag is on your board already. If this is another person, give them a new one.";

/** Gives whether the user has gone on. What is entered adds to the tag, and replaces nothing on it. */
async function admitTagged(app, patient, fields, lastSeen) {
  const consequence = `${patient} ${lastSeen}. Check the tag: after this, nobody else expects ${patient}.`;
  if (lastSeen && !(await confirmed(`Is ${patient} with you?`, consequence, `${patient} is here`))) return false;
  const arrival = { ...progress(app.ward, patient, "arrived"), confirmed: true };
  const tagging = Object.keys(fields).length ? [{ kind: "tag", patient, phase: 2, seen: [], ...fields }] : [];
  await report(app, `${patient} has arrived`, [arrival, ...tagging], isHere(patient));
  return true;
}

async function admit(app, tag, fields) {
  const { ward } = app;
  const { coming, arrived, leaving } = caseloadOf(ward.picture, ward.id);
  const isAlike = ({ id }) => id.toUpperCase() === tag.toUpperCase();
  if ([...arrived, ...leaving].some(isAlike) && !coming.some(({ id }) => id === tag)) throw new Error(OWN);
  const { id, stage } = coming.find((each) => each.id === tag) ?? coming.find(isAlike) ?? {};
  if (id) return admitTagged(app, id, fields, stage !== "loaded" && "was last reported on scene");
  const admission = { kind: "tag", patient: tag, phase: 2, walk_in: ward.id, ...fields };
  try {
    await report(app, `${tag} is admitted`, [admission], isHere(tag));
    return true;
  } catch (error) {
    if (!error.message.includes("is in use")) throw error;
    return admitTagged(app, tag, fields, "is on scene, or is with or bound for another hospital");
  }
}

export function recordAtDoor(app) {
  const noTag = h("button", { type: "button", onclick: () => entry.set(madeUpTag("W")) }, "No tag");
  const entry = tagEntry({ onEnter: () => button.focus(), beside: noTag });
  const [problem, button] = [h("p.problem", { role: "alert" }), h("button.primary.large", "Admit")];

  async function onsubmit(event) {
    event.preventDefault();
    const tag = entry.checked();
    if (!tag) return;
    button.disabled = true;
    setText(problem, "");
    if (await admit(app, tag, personIn(form)).catch((error) => setText(problem, error.message))) dialog.close();
    button.disabled = false;
  }

  const form = h("form.stack", { onsubmit }, personFields(), problem, button);
  const dialog = openDialog("Who is at the door?", entry.element, form);
}
