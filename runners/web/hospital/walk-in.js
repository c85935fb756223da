// Admits one who came unannounced, so that the commander knows where they are and the bed is counted.

import { SEXES, ageField, choices, field, triageChoices } from "../field/parts/choices.js";
import { openDialog } from "../field/parts/dialog.js";
import { tagEntry } from "../field/parts/tag-entry.js";
import { madeUpTag } from "../field/parts/tag-numbers.js";
import { h, setText } from "../shared/dom.js";
import { LIVING } from "../shared/triage.js";

const ANOTHERS = "This tag is on scene or bound for another hospital. Ask the crew or the commander to report it.";
const OWN = "This tag is on your board already. If this is another person, give them a new one.";

function fieldsOf(form) {
  const { age, ...given } = Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim()));
  return age ? { ...given, age: Number(age) } : given;
}

const inUse = (ward, tag) => (ward.picture.patients[tag]?.hospital === ward.id ? OWN : ANOTHERS);

export function admitWalkIn({ ward, toast }) {
  const noTag = h("button", { type: "button", onclick: () => entry.set(madeUpTag("W")) }, "No tag");
  const entry = tagEntry({ onEnter: () => form.elements.triage[0].focus(), beside: noTag });
  const [problem, admit] = [h("p.problem", { role: "alert" }), h("button.primary.large", "Admit")];

  async function onsubmit(event) {
    event.preventDefault();
    const patient = entry.checked();
    if (!patient) return;
    admit.disabled = true;
    try {
      const retract = await ward.report({ kind: "tag", patient, phase: 2, walk_in: ward.id, ...fieldsOf(form) });
      const undo = () => retract().then(() => toast.say("Undone"), (e) => toast.warn(e.message));
      dialog.close();
      toast.say(`${patient} is admitted`, { Undo: undo });
    } catch (error) {
      setText(problem, error.message.includes("is in use") ? inUse(ward, patient) : error.message);
      admit.disabled = false;
    }
  }

  const form = h(
    "form.stack",
    { onsubmit },
    triageChoices("Category", [...LIVING, "black"]),
    h("div.pairs.uneven", field("Name", { name: "name", maxlength: 2000 }), ageField()),
    choices("Sex", "radio", "sex", SEXES),
    problem,
    admit,
  );
  const dialog = openDialog("Admit a walk-in", entry.element, form);
}
