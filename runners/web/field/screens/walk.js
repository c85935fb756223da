// Asks the questions of the incident's triage system. The tree comes from the server, so no rule is written here.

import { fill, h } from "../../shared/dom.js";
import { TRIAGE, triageClass } from "../../shared/triage.js";
import { openDialog } from "../parts/dialog.js";
import { icon } from "../parts/icons.js";

export const colourButton = (triage, attributes, note = TRIAGE[triage].meaning) =>
  h(
    "button.colour",
    { type: "button", class: triageClass(triage), ...attributes },
    h("strong", h("i", { "aria-hidden": true }, TRIAGE[triage].shape), TRIAGE[triage].word),
    h("span", ` ${note}`),
  );

/** `onVerdict(triage, fields)` follows once the responder has confirmed where the answers lead. */
export function guide(tag, tree, onVerdict) {
  const body = h("div.walk");
  const dialog = openDialog(`Triage of ${tag}`, body);

  function verdict({ triage, system }, trail) {
    const signs = trail.filter(({ node }) => node.observation !== "age");
    const finding = ({ node: { observation }, answer }) =>
      "value" in answer ? [observation, answer.value] : [`${observation}_band`, answer.label.toLowerCase()];
    const child = trail.find(({ answer }) => "age_at_most" in answer)?.answer;
    const onclick = () => {
      dialog.close();
      onVerdict(triage, { vitals: Object.fromEntries(signs.map(finding)), age_at_most: child?.age_at_most });
    };
    return [h("h3", { tabindex: -1 }, `${system} gives`), colourButton(triage, { onclick }, "Tap to record")];
  }

  function question(node, trail) {
    const button = (answer) =>
      h("button.answer", { onclick: () => show(answer.next, [...trail, { node, answer }]) }, answer.label);
    return [h("h3", { tabindex: -1 }, node.question), node.answers.map(button)];
  }

  function show(node, trail) {
    const back = () => show(trail.at(-1).node, trail.slice(0, -1));
    const given = trail.map(({ node, answer }) => h("li", node.question, " ", h("strong", answer.label)));
    fill(
      body,
      node.triage ? verdict(node, trail) : question(node, trail),
      trail.length > 0 && [h("button", { onclick: back }, icon("back"), "Back"), h("ol.faint", given)],
    );
    body.firstChild.focus();
  }

  show(tree, []);
}
