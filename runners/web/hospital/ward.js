// One hospital's share of the incident that is shown, and a look-out for any other that sends it patients.

import { call, pathOf, send } from "../shared/api.js";
import { Stream, sectionsOf } from "../shared/stream.js";
import { caseloadOf } from "./caseload.js";

const [LOOK_MS, PATIENCE_MS] = [5000, 15_000];

// A request that hangs on a dead link would end the look-out.
const get = (path, query) => call("GET", path, { query, signal: AbortSignal.timeout(PATIENCE_MS) });

export const isBusy = ({ coming, arrived }) => arrived > 0 || Object.keys(coming).length > 0;

/** A "change" event follows every change. */
export class Ward extends EventTarget {
  /** The other open incidents that have the hospital, each with how many are `coming` from it. */
  others = [];
  vocabulary = null;
  #stream = null;
  #lookout = { state: "connecting" };
  #link;
  #first;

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

  /** A commander may look at any hospital's board, and begins with one that has patients. */
  get id() {
    if (!this.isCommander) return this.own;
    const [hospitals, chosen] = [this.picture?.hospitals ?? {}, this.#link.get("hospital")];
    if (chosen in hospitals) return chosen;
    const all = Object.values(hospitals);
    if (!(this.#first in hospitals)) this.#first = (all.find(isBusy) ?? all[0])?.id;
    return this.#first;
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

  /** The names and positions of all the incident's hospitals. */
  get directory() {
    return this.picture.directory ?? this.picture.hospitals;
  }

  hospitalName(id) {
    return this.directory[id]?.name || id;
  }

  fetch(route, query) {
    return get(pathOf(this.#stream.incident, route), query);
  }

  /** Gives an `undo`, and the `picture` that follows if it can be had. Throws if the server has not got them all. */
  report(...reports) {
    return this.#report(this.#stream.incident, reports);
  }

  async #report(incident, reports) {
    const ids = await send(incident, ...reports);
    const undo = () => this.#report(incident, ids.map((report) => ({ kind: "retraction", report })));
    return { undo, picture: await get(pathOf(incident)).then(sectionsOf, () => null) };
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
