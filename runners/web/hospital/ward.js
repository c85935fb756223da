// One hospital's share of the incident that is shown, and a look-out for any other that sends it patients.

import { call, pathOf, send } from "../shared/api.js";
import { Stream } from "../shared/stream.js";
import { caseloadOf } from "./caseload.js";

const [LOOK_MS, PATIENCE_MS] = [5000, 15_000];

// A request that hangs on a dead link would end the look-out.
const get = (path) => call("GET", path, { signal: AbortSignal.timeout(PATIENCE_MS) });

/** A "change" event follows every change. */
export class Ward extends EventTarget {
  /** The other open incidents that have the hospital, each with how many are `coming` from it. */
  others = [];
  vocabulary = null;
  #stream = null;
  #lookout = { state: "connecting" };
  #link;

  /** `link` has the parameters of the page's address, which keep the choices over a reload. */
  constructor(grant, link) {
    super();
    this.#link = link;
    this.isCommander = grant.role === "commander";
    this.own = this.isCommander ? null : grant.speaks_for;
  }

  get picture() {
    return this.#stream?.picture;
  }

  /** A commander may look at any hospital's board. */
  get id() {
    if (!this.isCommander) return this.own;
    const [hospitals, chosen] = [this.picture?.hospitals ?? {}, this.#link.get("hospital")];
    return chosen in hospitals ? chosen : Object.keys(hospitals)[0];
  }

  get hospital() {
    return this.picture?.hospitals[this.id];
  }

  /** Has the `state` of the connection, when the server was last `heard`, and any `refusal`. */
  get link() {
    return this.#stream ?? this.#lookout;
  }

  now() {
    return this.#stream?.now() ?? Date.now();
  }

  async start() {
    await this.#look();
    setTimeout(() => this.start(), LOOK_MS);
  }

  choose(name, value) {
    this.#link.set(name, value);
    history.replaceState(null, "", `#${this.#link}`);
    if (name === "incident") {
      this.#stream?.close();
      this.#stream = new Stream(value, { onChange: this.#hear, onState: this.#tell });
      this.vocabulary = null;
      this.others = this.others.filter((each) => each.id !== value);
    }
    this.#tell();
  }

  /** Gives a function that takes the reports back. Throws if the server has not got them all. */
  async report(...reports) {
    const { incident } = this.#stream;
    const ids = await send(incident, ...reports);
    return () => send(incident, ...ids.map((report) => ({ kind: "retraction", report })));
  }

  #tell = () => this.dispatchEvent(new Event("change"));

  #hear = (_, changes) => (!changes || Object.keys(changes).length > 0) && this.#tell();

  async #look() {
    try {
      const incidents = await get("/api/incidents");
      const open = incidents.filter((each) => !each.closed);
      const named = incidents.find((each) => each.id === this.#link.get("incident"));
      if (!this.#stream && named) this.choose("incident", named.id);
      const others = await Promise.all(open.filter(({ id }) => id !== this.#stream?.incident).map(this.#glance));
      this.others = others.filter((each) => each.hasHospital && each.id !== this.#stream?.incident);
      // A board that hangs on a wall must find the next incident by itself.
      const isIdle = this.picture && (!this.hospital || (this.picture.incident.closed && !this.#coming(this.picture)));
      const next = this.#stream ? isIdle && this.others[0] : (this.others[0] ?? open[0]);
      if (next) this.choose("incident", next.id);
      if (this.#stream) this.vocabulary ??= await get(pathOf(this.#stream.incident, "vocabulary"));
      this.#lookout = { state: "live", heard: Date.now() };
    } catch (error) {
      const refusal = error.status === 401 ? error : null;
      this.#lookout = { heard: this.#lookout.heard, state: refusal ? "refused" : "offline", refusal };
    }
    this.#tell();
  }

  #coming(picture) {
    return caseloadOf(picture, this.id).coming.length;
  }

  #glance = async (incident) => {
    const picture = await get(pathOf(incident.id));
    const hasHospital = !this.id || Object.hasOwn(picture.hospitals, this.id);
    return { ...incident, hasHospital, coming: this.#coming(picture) };
  };
}
