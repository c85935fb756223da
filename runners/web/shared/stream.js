// Keeps a copy of an incident's picture up to date, and connects again whenever the link is lost.

import { pathOf, request, serverClock, token } from "./api.js";
import { Relay } from "./relay.js";

// The server speaks every second, so a longer silence means a dead link, even if no error says so.
const SILENCE_MS = 8000;
const PAUSES_MS = [250, 500, 1000, 2000, 3000];
const FINAL = new Set([401, 403, 404]);
const [CROWDED, POLL_MS] = [Symbol("crowded"), 1500];

const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

async function* events(response, onBytes) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    onBytes();
    const blocks = (pending + chunk.value).split("\n\n");
    pending = blocks.pop();
    for (const block of blocks) yield JSON.parse(block.slice(block.indexOf("data: ") + "data: ".length));
  }
}

/**
 * `onChange(picture, changes)` is called at least every second, with null for `changes` if all is new.
 * `onState(state)` hears "connecting", "live", "offline", and "refused", after which `refusal` says why.
 * Sections have no prototype, so any text can be an id.
 */
export class Stream {
  picture = null;
  state = "connecting";
  refusal = null;
  /** When the server was last heard, by this device's clock. */
  heard = null;
  #lead = 0;
  #connection = null;
  #isClosed = false;
  #relay = new Relay({
    snapshot: () => ({ now: new Date(this.now() - 500).toISOString(), picture: this.picture }),
    take: (event) => this.#take(event),
    letGo: () => this.#connection.abort(),
  });

  constructor(incident, { query = {}, onChange = () => {}, onState = () => {} } = {}) {
    Object.assign(this, { incident, query, onChange, onState });
    addEventListener("offline", this.#drop);
    this.#follow();
  }

  /** The server's time, in milliseconds. */
  now() {
    return Date.now() + this.#lead;
  }

  close() {
    this.#isClosed = true;
    removeEventListener("offline", this.#drop);
    this.#connection.abort();
    this.#relay.close();
  }

  #drop = () => {
    this.#relay.leave();
    this.#connection.abort();
  };

  #enter(state) {
    if (state !== this.state && !this.#isClosed) this.onState((this.state = state));
  }

  async #follow() {
    for (let failures = 0; !this.#isClosed; failures++) {
      const [heard, error] = [this.heard, await this.#listen().catch((error) => error)];
      if (this.heard !== heard) failures = 0;
      if (this.#relay.served) await this.#relay.served;
      else if (error === CROWDED) await pause(POLL_MS);
      else {
        this.#relay.leave();
        if (FINAL.has(error?.status)) {
          this.refusal = error;
          this.#enter("refused");
          return this.close();
        }
        this.#enter("offline");
        await pause(PAUSES_MS[failures] ?? PAUSES_MS.at(-1));
      }
    }
  }

  /** Until the connection ends. A tab for which no connection can be spared takes one picture and lets go. */
  async #listen() {
    if (this.#relay.served) return;
    const connection = (this.#connection = new AbortController());
    let watchdog;
    const watch = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => connection.abort(), SILENCE_MS);
    };
    try {
      watch();
      this.#relay.ask(JSON.stringify([token(), this.incident, this.query]));
      const options = { query: this.query, signal: connection.signal };
      for await (const event of events(await request("GET", pathOf(this.incident, "stream"), options), watch)) {
        if (connection.signal.aborted) return;
        this.#relay.pass(event);
        this.#take(event);
        if (this.#relay.isCrowded) return CROWDED;
      }
    } finally {
      clearTimeout(watchdog);
      connection.abort();
    }
  }

  #take({ now, picture, changes = null }) {
    this.heard = Date.now();
    // The server's time comes in whole seconds, so following each one would make a clock stutter.
    const lead = Date.parse(now) + 500 - this.heard;
    if (picture || Math.abs(lead - this.#lead) > 2000) serverClock.lead = this.#lead = lead;
    if (picture) this.picture = sectionsOf(picture);
    for (const [name, { set, drop }] of Object.entries(changes ?? {})) {
      const section = Object.assign((this.picture[name] ??= Object.create(null)), set);
      for (const id of drop) delete section[id];
    }
    try {
      this.#enter("live");
      this.onChange(this.picture, changes);
    } catch (error) {
      // A fault in drawing must not pass for a lost link.
      reportError(error);
    }
  }
}

export const sectionsOf = (picture) =>
  Object.fromEntries(Object.entries(picture).map(([name, each]) => [name, Object.assign(Object.create(null), each)]));
