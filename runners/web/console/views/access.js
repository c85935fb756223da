// Who may come in: codes that sign a device in, and ending them.

import { call, get, post } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { dated } from "../../shared/times.js";
import { action, actions } from "../controls/buttons.js";
import { codes } from "../controls/code.js";
import { ask } from "../controls/dialog.js";
import { choice, number, text } from "../controls/fields.js";
import { awaited, card, notes, offer, offers, view } from "../controls/parts.js";
import { hospitalChoice } from "../controls/places.js";
import { pagedTable } from "../controls/table.js";
import { fetched } from "../fetched.js";
import { optionsOf } from "../orders/records.js";
import { searchLog } from "../orders/search.js";
import { present, sheet } from "../paper/paper.js";
import { capital, placeName } from "../reading.js";
import { all, changed, picture, state } from "../state.js";

const ROLES = {
  responder: { page: "/field", title: "Field app", who: "For responders and crews, on their phones." },
  hospital: { page: "/hospital", title: "Hospital board", who: "For one hospital, which sees only its own patients." },
  viewer: { page: "/", title: "Read-only console", who: "For a wall or a liaison, without personal data." },
  commander: { page: "/", title: "Commander's console", who: "For a deputy, who may do all that you may." },
};
const LOOPBACK = /^(localhost|127\.|\[::1\])/;

let edits = 0;
const tokens = fetched(() => get("/api/tokens"), 10);

function reload() {
  edits++;
  changed();
}

function showCode({ role, name, expires }, href, code) {
  const warning = `Whoever has this code is signed in as ${name}, until ${dated(expires, picture().incident.zone)}.`;
  const local = "Only this machine reaches this address. For others, start larrey serve with --host and --tls.";
  const print = () => {
    dialog.close();
    present(ROLES[role].title, sheet(ROLES[role].title, h("div.poster", code, h("p", warning))));
  };
  const opening = h("a", { href, target: "_blank", rel: "noopener" }, "Open it on this device");
  const intro = [h("div.poster", code), h("p", `${warning} It is shown only this once.`)];
  intro.push(text("Sign-in link", href, { readonly: true, maxlength: null }).element);
  intro.push(notes(LOOPBACK.test(location.hostname) ? [local] : []), actions(action("Print", print), opening));
  const dialog = ask({ title: `Scan to open the ${ROLES[role].title.toLowerCase()}`, intro });
}

function invite(role) {
  const units = optionsOf([...all("vehicles"), ...all("responders")]);
  const party = {
    responder: () => choice("For", null, units, { none: "Anyone, who then picks a unit", wide: true }),
    hospital: () => hospitalChoice("For", null, { wide: true }),
  }[role];
  const fields = {
    ...(party && { speaks_for: party() }),
    name: text("Name in the log", ""),
    hours: number("Hours that it lasts", 24, { min: 1, required: true }),
  };
  async function submit(values) {
    const { token, ...grant } = await post("/api/tokens", { role, ...values }).finally(reload);
    const parameters = new URLSearchParams({ token, incident: state.stream.incident });
    const href = `${location.origin}${ROLES[role].page}#${parameters}`;
    const [code] = await codes([href], () => "Sign-in code");
    return () => showCode(grant, href, code);
  }
  ask({ title: ROLES[role].title, fields, submit, confirm: "Make the code" });
}

function revoke({ id, name }) {
  const submit = () => call("DELETE", `/api/tokens/${id}`).then(reload);
  const intro = "Every device that uses this code is signed out at once. This cannot be undone.";
  ask({ title: `Revoke the code of ${name}`, intro, submit, confirm: "Revoke", look: "danger" });
}

function listing(grants) {
  const columns = {
    Name: (each) => [each.name, each.id === state.grant.id && h("span.flag", "You")],
    Role: (each) => capital(each.role),
    For: (each) => placeName(each.speaks_for),
    Until: (each) => dated(each.expires, picture().incident.zone),
    Actions: (each) => actions(each.id !== state.grant.id && action("Revoke", () => revoke(each), "danger", each.name)),
  };
  const valid = grants.filter((each) => !each.revoked && Date.parse(each.expires) > state.stream.now());
  return pagedTable("Codes in use", columns, valid);
}

function draw() {
  const inviting = Object.entries(ROLES).map(([role, { title, who }]) => offer(action(title, () => invite(role)), who));
  const inUse = awaited(tokens(edits), listing);
  return [card("Sign a device in", null, offers(inviting)), card("Codes in use", null, inUse), searchLog()];
}

export const accessView = () => view(draw);
