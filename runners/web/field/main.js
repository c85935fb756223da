// Starts the field app from what the device has kept, so that it never waits for the server twice.

import { takeLink, token } from "../shared/api.js";
import { Beacon } from "./data/beacon.js";
import { Courier } from "./data/courier.js";
import { FallbackKeeper } from "./data/fallback.js";
import { Outbox } from "./data/outbox.js";
import { Session } from "./data/session.js";
import { copies } from "./data/storage.js";
import { Chips } from "./devices/chips.js";
import { Locator } from "./devices/locator.js";
import { unlockSound } from "./devices/signal.js";
import { guardAgainstBounce } from "./parts/clicks.js";
import { createToast } from "./parts/toast.js";
import { firstSignIn } from "./screens/joining.js";
import { createShell } from "./shell.js";

function keepFiles() {
  navigator.storage?.persist?.();
  const workers = navigator.serviceWorker;
  // A worker that is in charge already fetches the files anew, for the next start.
  workers?.controller?.postMessage("refresh");
  workers?.register("/field-worker.js", { scope: "/field" }).catch(console.warn);
}

async function openSession() {
  const link = takeLink();
  history.replaceState(history.state, "", location.pathname);
  const kept = token() && (await copies.get("choices"));
  const named = ["incident", "unit"].filter((name) => link.has(name)).map((name) => [name, link.get(name)]);
  const session = new Session({ ...(kept || { grant: await firstSignIn() }), ...Object.fromEntries(named) });
  await session.start();
  return session;
}

addEventListener("hashchange", () => location.hash.includes("token=") && location.reload());
guardAgainstBounce();
unlockSound();
const outbox = new Outbox();
const [session] = await Promise.all([openSession(), outbox.load()]);
const app = { session, outbox, courier: new Courier(outbox), toast: createToast() };
app.fallback = new FallbackKeeper(app);
await app.fallback.load();

// The entry may have been given its incident since.
app.undo = (entry) => outbox.add(entry.incident ?? session.incident, { kind: "retraction", report: entry.id });
app.report = (...reports) => Promise.all(reports.map((report) => outbox.add(session.incident, report)));
app.open = (screen, subject) => shell.open(screen, subject);
app.locator = new Locator(() => shell.refresh());
app.beacon = new Beacon(app);
app.chips = new Chips({
  // A chip that holds a chart has had its first triage.
  onChip({ tag, chart }) {
    if (app.takeTag) app.takeTag(tag);
    else app.open(shell.shown() === "Triage" && !chart ? "Triage" : "Tag", { tag, chip: chart });
  },
  onReady: app.toast.say,
  onFault: app.toast.warn,
});

const shell = createShell(app);
session.addEventListener("change", shell.refresh);
session.addEventListener("change", () => outbox.adopt(session.incident));
outbox.addEventListener("change", shell.refresh);
setInterval(shell.refresh, 2000);
keepFiles();
