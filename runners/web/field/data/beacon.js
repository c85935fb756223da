// Reports where the unit is. Positions wait in memory, not in the outbox: the next one makes up for any that is lost.

import { newId } from "../../shared/api.js";
import { deliver } from "./courier.js";

const [EVERY_MS, MOST_WAITING] = [1500, 400];

export class Beacon {
  #app;
  #waiting = [];
  #isOut = false;
  #wakeLock = null;

  constructor(app) {
    this.#app = app;
    setInterval(() => this.#beat(), EVERY_MS);
  }

  get isOn() {
    const { unitKind, choices, picture } = this.#app.session;
    return Boolean(unitKind) && !choices.isSignedOff && !picture.incident.closed;
  }

  /** Tells the commander that the silence which follows is meant. This one must arrive, so it uses the outbox. */
  async signOff() {
    const { session, locator, report } = this.#app;
    const last = this.isOn && (locator.lastFix ?? session.choices.lastFix);
    const signingOff = last && { ...this.#position(last), signing_off: true };
    this.#waiting = [];
    await session.choose({ isSignedOff: true, lastFix: null });
    if (signingOff) await report(signingOff);
  }

  #position({ lat, lon }) {
    return { kind: "position", of: this.#app.session.unit, lat, lon };
  }

  async #beat() {
    const { session, locator } = this.#app;
    this.#keepAwake();
    if (!this.isOn || !locator.fix) return;
    // After a reload indoors there is no fix, and signing off still needs a position.
    if (!session.choices.lastFix) session.choose({ lastFix: locator.fix });
    const entry = { id: newId(), incident: session.incident, at: new Date(), report: this.#position(locator.fix) };
    this.#waiting = [...this.#waiting, entry].filter((each) => each.incident === entry.incident).slice(-MOST_WAITING);
    if (this.#isOut || session.link.state !== "live") return;
    const batch = new Set(this.#waiting);
    this.#isOut = true;
    const receipts = await deliver(entry.incident, [...batch]).catch(() => null);
    if (receipts) this.#waiting = this.#waiting.filter((each) => !batch.has(each));
    this.#isOut = false;
  }

  /** A browser gives no position while the screen is off. */
  async #keepAwake() {
    const isHeld = this.#wakeLock && !this.#wakeLock.released;
    if (isHeld && !this.isOn) this.#wakeLock.release();
    if (!isHeld && this.isOn) this.#wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
  }
}
