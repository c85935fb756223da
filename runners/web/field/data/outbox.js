// Every report that this device has made, with what became of it. All tabs share it.

import { newId } from "../../shared/api.js";
import { copies, reports } from "./storage.js";

const SENT_KEPT = 300;
const STRAY_MS = 2 * 3600_000;
const TOO_OLD = { state: "refused", cause: "It was made hours before any incident was open, so it was held back." };

/**
 * An entry has the report's `id`, `incident`, `at` and `report`, and a `state`: "unsent", "sent" or "refused".
 * A "change" event follows every change, and an "unsent" event whenever there is something new to send.
 */
export class Outbox extends EventTarget {
  /** The oldest first. */
  entries = [];
  #stored = [];
  #unstored = new Map();
  #isFailing = false;
  #tabs = new BroadcastChannel("larrey-outbox");

  constructor() {
    super();
    this.#tabs.onmessage = () => this.load();
    addEventListener("beforeunload", (event) => this.atRisk.length && event.preventDefault());
  }

  /** What neither the server nor the device's storage has, and is lost if the page closes. */
  get atRisk() {
    return this.#isFailing ? [...this.#unstored.values()].filter((each) => each.state !== "sent") : [];
  }

  in(state) {
    return this.entries.filter((each) => each.state === state);
  }

  /** The entries of an incident that are neither refused nor undone. */
  standing(incident) {
    const accepted = this.entries.filter((each) => each.incident === incident && each.state !== "refused");
    const undone = new Set(accepted.map(({ report }) => report.kind === "retraction" && report.report));
    return accepted.filter((each) => !undone.has(each.id));
  }

  async load() {
    this.#stored = await reports.all().catch(() => this.#stored);
    const byId = new Map([...this.#stored.map((each) => [each.id, each]), ...this.#unstored]);
    this.entries = [...byId.values()].sort((one, other) => one.turn - other.turn);
    this.dispatchEvent(new Event("change"));
  }

  /** Gives the entry once it is on the disk, or has failed to get there. */
  async add(incident, report) {
    // The clock may be set back, and the order must hold all the same.
    const turn = Math.max(Date.now(), ...[...this.entries.slice(-1), ...this.#unstored.values()].map(turnAfter));
    const entry = { id: newId(), incident, at: new Date().toISOString(), turn, report, state: "unsent" };
    await this.update([entry]);
    return entry;
  }

  /** What was reported before any incident was open belongs to the first that is, unless it may be mere practice. */
  adopt(incident) {
    const strays = this.entries.filter((each) => !each.incident && !this.#unstored.has(each.id));
    if (!incident || !strays.length) return;
    const isOld = (entry) => Date.now() - Date.parse(entry.at) > STRAY_MS;
    this.update(strays.map((each) => ({ ...each, incident, ...(isOld(each) && TOO_OLD) })));
  }

  async update(entries) {
    for (const each of entries) this.#unstored.set(each.id, each);
    await this.store();
    if (entries.some((each) => each.state === "unsent")) this.dispatchEvent(new Event("unsent"));
  }

  /** Writes what is only in memory. If there is no room, the map and the reports that were sent make way. */
  async store() {
    const waiting = [...this.#unstored.values()];
    if (!waiting.length) return;
    try {
      await reports.put(waiting).catch(async () => {
        await Promise.all([copies.remove("map"), reports.remove(this.in("sent"))]);
        await reports.put(waiting);
      });
      for (const each of waiting) if (this.#unstored.get(each.id) === each) this.#unstored.delete(each.id);
      this.#isFailing = false;
    } catch {
      this.#isFailing = true;
    }
    await this.#announce();
  }

  async discard(entries) {
    if (!entries.length) return;
    for (const each of entries) this.#unstored.delete(each.id);
    await reports.remove(entries).catch(console.warn);
    await this.#announce();
  }

  prune() {
    return this.discard(this.in("sent").slice(0, -SENT_KEPT));
  }

  #announce() {
    this.#tabs.postMessage(null);
    return this.load();
  }
}

const turnAfter = (entry) => entry.turn + 1;
