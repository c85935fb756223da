// Who holds the device and at which incident, what it can do, and signing off and out.

import { h, reconcile } from "../../shared/dom.js";
import { themeButton } from "../../shared/theme.js";
import { dated } from "../../shared/times.js";
import { isInService } from "../data/duties.js";
import { Chips } from "../devices/chips.js";
import { confirmed } from "../parts/dialog.js";
import { icon } from "../parts/icons.js";
import { askForCode } from "./joining.js";

function menu(label, options, chosen, onChoice) {
  const drawn = options.map(([value, words]) => h("option", { value, selected: value === chosen }, words));
  return h("label.field", label, h("select", { onchange: ({ target }) => onChoice(target.value) }, drawn));
}

function abilities({ locator }) {
  const needsHttps = !isSecureContext && "Needs HTTPS";
  const isKept = Boolean(navigator.serviceWorker?.controller);
  return [
    ["Starts with no connection", isKept, isKept ? "Yes" : needsHttps || "Not yet"],
    ["Position", Boolean(locator.fix), locator.words],
    ["Camera", Boolean(navigator.mediaDevices), navigator.mediaDevices ? "Yes" : needsHttps || "None"],
    ["NFC", Chips.isAvailable, Chips.isAvailable ? "Yes" : needsHttps || "Not in this browser"],
  ];
}

export function device(app) {
  const { session, outbox, beacon, toast } = app;
  const element = h("section");
  let installation = null;
  addEventListener("beforeinstallprompt", (event) => (installation = event));

  const install = () => installation.prompt().then(() => (installation = null));

  async function become(choices) {
    await beacon.signOff();
    await session.choose({ ...choices, isSignedOff: false });
  }

  async function signOut() {
    if (outbox.entries.some((entry) => entry.state !== "sent")) {
      return toast.warn("The outbox holds reports that the server has not got. Signing out would lose them.");
    }
    const consequence = "Everything about the incident is removed from this device.";
    if (!(await confirmed("Sign out?", consequence, "Sign out"))) return;
    await beacon.signOff();
    await app.courier.run();
    await Promise.all([outbox.discard(outbox.in("sent")), session.end()]);
    location.reload();
  }

  const PARTS = {
    identity: ({ incidents, incident, units, unit, isFixed }) => [
      h("h2", "You"),
      menu("Incident", incidents, incident, (id) => become({ incident: id, site: null })),
      isFixed
        ? h("p", "This sign-in is for ", h("strong", unit), ".")
        : menu("Unit", units, unit, (id) => become({ unit: id })),
    ],
    duty: ({ isOn, inService }) => [
      h("h2", "Duty"),
      h("p", isOn ? "The commander sees your position, and is warned if you fall silent." : "You are signed off."),
      h(
        "div.buttons",
        isOn
          ? h("button", { onclick: () => beacon.signOff() }, "Sign off")
          : h("button.primary", { onclick: () => session.choose({ isSignedOff: false }) }, "Sign on"),
        inService !== null &&
          h(
            "button",
            { onclick: () => app.report({ kind: "service", vehicle: session.unit, in_service: !inService }) },
            inService ? "Go out of service" : "Back in service",
          ),
      ),
    ],
    abilities: ({ rows, canInstall }) => [
      h("div.title", h("h2", "This device"), themeButton()),
      h(
        "dl.abilities",
        rows.map(([name, isThere, words]) => [
          h("dt", name),
          h("dd", { class: isThere ? null : "lacking" }, icon(isThere ? "check" : "warning"), words),
        ]),
      ),
      canInstall && h("button", { onclick: install }, "Install the app"),
    ],
    access: ({ name, until }) => [
      h("h2", "Sign-in"),
      h("p", `As ${name}, until ${until}.`),
      h(
        "div.buttons",
        h("button", { onclick: askForCode }, "New code"),
        h("button.danger", { onclick: signOut }, "Sign out"),
      ),
    ],
  };

  function refresh() {
    const { picture, incident = "", unit, unitKind, choices } = session;
    const titled = ([id, { name }]) => [id, name && name !== id ? `${id} · ${name}` : id];
    const incidents = new Map([[incident, picture.incident.name || incident || "Choose one"]]);
    for (const each of session.incidents) incidents.set(each.id, each.name || each.id);
    const units = [["", "None: triage or transport point"], ...Object.entries(picture.units).map(titled)];
    const items = [
      { id: "identity", incidents: [...incidents], incident, units, unit, isFixed: Boolean(choices.grant.speaks_for) },
      unitKind && { id: "duty", isOn: beacon.isOn, inService: unitKind === "vehicle" ? isInService(app) : null },
      { id: "abilities", rows: abilities(app), canInstall: Boolean(installation) },
      { id: "access", name: choices.grant.name, until: dated(choices.grant.expires, picture.incident.zone) },
    ];
    reconcile(element, items.filter(Boolean), (item) => h("div.card.part", PARTS[item.id](item)));
  }

  return { element, refresh };
}
