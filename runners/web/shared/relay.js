// Lets the tabs of one browser share their streams. A browser opens only six connections to a server, and a stream
// keeps one for good, so six tabs would leave none for an order.
//
// Of the tabs that want the same stream, the oldest holds it and passes its events on. No lock is taken: a tab that
// the browser has put to sleep falls silent, and another takes over.

import { newId } from "./api.js";

const MOST_HELD = 3;
// The server speaks every second.
const QUIET_MS = 4000;

/**
 * @typedef {object} Message
 * @property {string} from
 * @property {string} key The stream that it is about.
 * @property {"ask" | "event" | "gone"} type
 * @property {string} [to] Of an event, the one tab that has asked for it.
 * @property {object} [event]
 */

export class Relay {
  /** The older tab has the lesser id. */
  #id = `${Date.now()}/${newId()}`;
  #channel = new BroadcastChannel("larrey.streams");
  #key = "";
  #isHolding = false;
  /** @type {{ id: string, ended: Promise<void>, end: () => void, timer?: number } | null} */
  #source = null;
  /** @type {Map<string, number>} When each older tab that holds a stream was last heard. */
  #elders = new Map();
  #own;

  /**
   * @param {object} own
   * @param {() => object} own.snapshot All that is known, as one event.
   * @param {(event: any) => void} own.take
   * @param {() => void} own.letGo Ends the tab's own connection, since another tab's serves.
   */
  constructor(own) {
    this.#own = own;
    this.#channel.onmessage = ({ data }) => this.#hear(data);
    addEventListener("pagehide", this.leave);
  }

  /** Whether older tabs hold so many streams that this one must not keep its connection. */
  get isCrowded() {
    return [...this.#elders.values()].filter((heard) => performance.now() - heard < QUIET_MS).length >= MOST_HELD;
  }

  /** While another tab serves this one, a promise of the end of that. */
  get served() {
    return this.#source?.ended;
  }

  /** @param {string} key Equal for tabs that may be shown the same. */
  ask(key) {
    this.#key = key;
    this.#post({ type: "ask" });
  }

  /** @param {object} event From the tab's own connection. */
  pass(event) {
    this.#isHolding = true;
    this.#post({ type: "event", event });
  }

  /** Neither serves nor is served any longer. */
  leave = () => {
    if (this.#isHolding) this.#post({ type: "gone" });
    clearTimeout(this.#source?.timer);
    this.#source?.end();
    [this.#isHolding, this.#source] = [false, null];
  };

  close() {
    this.leave();
    removeEventListener("pagehide", this.leave);
    this.#channel.close();
  }

  /** @param {Omit<Message, "from" | "key">} message */
  #post(message) {
    this.#channel.postMessage({ from: this.#id, key: this.#key, ...message });
  }

  /** @param {Message} message */
  #hear({ from, key, type, to, event }) {
    const isElder = from < this.#id;
    if (type === "event" && isElder) this.#elders.set(from, performance.now());
    if (type === "gone") this.#elders.delete(from);
    if (key !== this.#key || (to && to !== this.#id)) return;
    if (type === "ask") {
      if (this.#isHolding) this.#post({ type: "event", to: from, event: this.#own.snapshot() });
    } else if (this.#source) {
      if (from === this.#source.id) event ? this.#take(event) : this.leave();
    } else if (event && (isElder || !this.#isHolding)) {
      to ? this.#follow(from, event) : this.#post({ type: "ask" });
    }
  }

  /**
   * @param {string} id
   * @param {object} snapshot
   */
  #follow(id, snapshot) {
    this.leave();
    let end = () => {};
    /** @type {Promise<void>} */
    const ended = new Promise((resolve) => (end = resolve));
    this.#source = { id, ended, end };
    this.#own.letGo();
    this.#take(snapshot);
  }

  /** @param {object} event */
  #take(event) {
    if (!this.#source) return;
    clearTimeout(this.#source.timer);
    this.#source.timer = setTimeout(this.leave, QUIET_MS);
    this.#own.take(event);
  }
}
