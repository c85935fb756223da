// The frame around the screens. What appears by itself does so at the bottom, so that no button moves under a finger.

import { fill, h, reconcile, setText } from "../shared/dom.js";
import { indicator } from "../shared/indicator.js";
import { ordersOf, standByOf, tasksOf } from "./data/duties.js";
import { bell } from "./devices/signal.js";
import { noticesOf } from "./notices.js";
import { icon } from "./parts/icons.js";
import { device } from "./screens/device.js";
import { firstReport } from "./screens/first-report.js";
import { firstTriage } from "./screens/first-triage.js";
import { orders } from "./screens/orders.js";
import { outboxList } from "./screens/outbox-list.js";
import { secondTriage } from "./screens/second-triage.js";
import { transportPoint } from "./screens/transport.js";

const SCREENS = {
  Report: ["flag", firstReport],
  Triage: ["tag", firstTriage],
  Tag: ["chart", secondTriage],
  Orders: ["orders", orders],
  Transport: ["vehicle", transportPoint],
  Outbox: ["outbox", outboxList],
  Device: ["device", device],
};

export function createShell(app) {
  const { session, outbox } = app;
  const [title, unit, drill] = [h("h1"), h("span"), h("strong.drill", "Drill")];
  const link = indicator(() => ({ state: session.link.state, heard: session.heard }));
  const [main, notices, ring] = [h("main"), h("div.notices", { role: "alert" }), bell()];
  const screens = {};
  let shown = null;

  for (const [name, [symbol, create]] of Object.entries(SCREENS)) {
    const count = h("b.count");
    const tab = h("button", { onclick: () => open(name) }, icon(symbol), name, count);
    screens[name] = { ...create(app), tab, count };
    screens[name].element.ariaLabel = name;
  }

  function open(name, subject) {
    shown = name;
    for (const [each, { element, tab }] of Object.entries(screens)) {
      element.hidden = each !== name;
      tab.ariaCurrent = each === name ? "page" : null;
    }
    history.replaceState(name, "");
    main.scrollTop = 0;
    if (subject) screens[name].open(subject);
    refresh();
  }

  function notice({ words, isGrave, screen, label = "Show", act = screen && (() => open(screen)) }) {
    const button = act && h("button", { onclick: act }, label);
    return h(isGrave ? "div.notice.grave" : "div.notice", icon("warning"), h("p", words), button);
  }

  function showCount(name, number, meaning) {
    const { tab, count } = screens[name];
    setText(count, number || "");
    tab.ariaLabel = number ? `${name}, ${number} ${meaning}` : null;
  }

  function refresh() {
    // Whoever has a unit has orders, and whoever has none may load vehicles.
    [screens.Orders.tab.hidden, screens.Transport.tab.hidden] = [!session.unit, Boolean(session.unit)];
    if (screens[shown].tab.hidden) return open("Triage");
    const { incident } = session.picture;
    const [trips, standBy] = [ordersOf(app), [standByOf(app)].filter(Boolean)];
    setText(title, incident.name || session.incident || "Larrey");
    const duty = session.choices.isSignedOff ? " · signed off" : "";
    setText(unit, session.unit ? session.unit + duty : "No unit");
    drill.hidden = !incident.drill;
    link.refresh();
    showCount("Orders", trips.length + standBy.length + tasksOf(app).length, "open");
    showCount("Outbox", outbox.entries.length - outbox.in("sent").length, "not sent");
    const isDue = ({ screen, notOn = [] }) => ![screen, ...notOn].includes(shown);
    reconcile(notices, [...noticesOf(app)].filter(isDue), notice);
    const calls = trips.filter((order) => !order.isAnswered).map((order) => order.call);
    ring([...calls, ...standBy].map((call) => call?.order));
    screens[shown].refresh();
    app.toast.refresh();
    app.fallback.renew(shown === "Transport");
  }

  const header = h("header", h("div", title, h("p", drill, unit)), link);
  const tabs = h("nav", { "aria-label": "Screens" }, Object.values(screens).map((each) => each.tab));
  fill(main, Object.values(screens).map((each) => each.element));
  fill(document.body, h("div.app", header, main, h("footer", app.toast.element, notices), tabs));
  open(history.state in screens ? history.state : session.unitKind === "vehicle" ? "Orders" : "Triage");
  return { open, refresh, shown: () => shown };
}
