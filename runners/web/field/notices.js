// What the holder must know whichever screen is open, the most pressing first.

import { clock } from "../shared/times.js";
import { ordersOf } from "./data/duties.js";
import { isSoundOn } from "./devices/signal.js";
import { askForCode } from "./screens/joining.js";
import { newsOf } from "./screens/order-card.js";

const reports = (count) => (count === 1 ? "1 report" : `${count} reports`);

/**
 * Each has an `id` and `words`, and may name the `screen` that deals with it, those that it is `notOn`, or a `label`
 * and what it does.
 */
export function* noticesOf(app) {
  const { session, outbox } = app;
  const { link, picture, choices } = session;
  if (outbox.atRisk.length) {
    const words = `The storage is full. Keep this page open: ${reports(outbox.atRisk.length)} would be lost.`;
    yield { id: "storage", words, isGrave: true };
  }
  if (link.refusal?.status === 401) {
    const words = `Signed out: ${link.refusal.message}. Your reports are kept.`;
    yield { id: "token", words, isGrave: true, label: "Sign in", act: askForCode };
  } else if (link.refusal) {
    yield { id: "link", words: `The server says: ${link.refusal.message}.`, isGrave: true, screen: "Device" };
  }
  const [order] = ordersOf(app).filter((each) => !each.isAnswered);
  if (order) yield { id: "order", words: newsOf(order, session), screen: "Orders" };
  if (outbox.in("refused").length) {
    const words = `${reports(outbox.in("refused").length)} could not be delivered.`;
    yield { id: "refused", words, isGrave: true, screen: "Outbox" };
  }
  if (picture.incident.closed) {
    const words = `The incident was closed at ${clock(picture.incident.closed, picture.incident.zone)}.`;
    yield { id: "closed", words, screen: "Device" };
  } else if (!session.incident) {
    const words = session.incidents.length ? "Choose your incident." : "No incident is open yet. Reports are kept.";
    yield { id: "incident", words, screen: "Device" };
  } else if (!session.unit && choices.unit === undefined && Object.keys(picture.units).length) {
    // Asked only once, since many have no unit.
    const act = () => session.choose({ unit: "" }).then(() => app.open("Device"));
    yield { id: "unit", words: "Choose your unit for orders.", screen: "Device", notOn: ["Report", "Transport"], act };
  } else if (session.unit && !isSoundOn()) {
    yield { id: "sound", words: "Tap anywhere, or the phone cannot ring." };
  }
}
