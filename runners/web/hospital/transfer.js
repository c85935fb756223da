// Asks for a patient to be taken on to another hospital.

import { choice } from "../field/parts/choices.js";
import { openDialog } from "../field/parts/dialog.js";
import { termWords } from "../field/parts/findings.js";
import { pickHospital } from "../field/parts/picker.js";
import { h, setText } from "../shared/dom.js";
import { report } from "./acts.js";

/**
 * @typedef {import("./corrections.js").Board} Board
 * @typedef {import("./corrections.js").Patient} Patient
 */

const ANY = "Larrey chooses the hospital";

/**
 * @param {Board} app
 * @param {Patient} patient
 */
export function transferWords({ ward }, { hospital, vehicle }) {
  if (!hospital) return "No hospital is found yet";
  return `To ${ward.hospitalName(hospital)}, ${vehicle ? `${vehicle} is ordered` : "waits for a vehicle"}`;
}

/**
 * @param {Board} app
 * @param {Patient} patient
 */
export function askForTransfer(app, { id, needs = [], reports = [] }) {
  const { ward } = app;
  /** @type {string | undefined} */
  let hospital;
  const [where, problem, ask] = [
    h("strong", ANY),
    h("p.problem", { role: "alert" }),
    h("button.primary.large", "Ask for the transfer"),
  ];
  const boxes = [...new Set([...Object.keys(ward.vocabulary?.services ?? {}), ...needs])].map((term) => {
    const box = choice("checkbox", "needs", term, termWords(term, ward.vocabulary));
    box.control.checked = needs.includes(term);
    return box;
  });

  async function choose() {
    const others = Object.values(ward.directory).filter((each) => each.id !== ward.id);
    hospital = await pickHospital("To which hospital?", others, ward.hospital);
    setText(where, hospital ? `To ${ward.hospitalName(hospital)}` : ANY);
  }

  /** @param {{ leaving: Patient[] }} caseload */
  function outcome({ leaving }) {
    const patient = leaving.find((each) => each.id === id);
    if (!patient) return { warning: `The transfer of ${id} is reported, but is not in the plan. Tell the commander.` };
    const isElsewhere = hospital && patient.hospital !== hospital;
    const words = `${transferWords(app, patient)}.`;
    return isElsewhere ? { warning: `${id} cannot go to ${ward.hospitalName(hospital)}. ${words}` } : { remark: words };
  }

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const chosen = new FormData(form).getAll("needs");
    const isChanged = `${[...chosen].sort()}` !== `${[...needs].sort()}`;
    const tagging = isChanged ? [{ kind: "tag", patient: id, phase: 2, seen: reports, needs: chosen }] : [];
    ask.disabled = true;
    await report(
      app,
      `Transfer of ${id} asked for`,
      [...tagging, { kind: "transfer", patient: id, hospital }],
      outcome,
    ).then(
      () => dialog.close(),
      (error) => setText(problem, error.message),
    );
    ask.disabled = false;
  }

  const form = h(
    "form.stack",
    { onsubmit },
    h("fieldset.choices", h("legend", "Must go to a hospital with"), boxes),
    h("div.title", where, h("button", { type: "button", onclick: choose }, "Hospital…")),
    problem,
    ask,
  );
  const dialog = openDialog(`Transfer ${id}`, form);
}
