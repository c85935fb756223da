// Who holds the device, at which incident, and the last that was heard of it. All of it outlasts a reload.

import { get, pathOf, setToken } from "../../shared/api.js";
import { Stream, sectionsOf } from "../../shared/stream.js";
import { copies } from "./storage.js";

export const ROLES = ["responder", "commander"];
const SECTIONS = [
  ..."incident sites found_sites estimates hospitals units fleet tag_stock triaged underway".split(" "),
  ..."unit patients routes tasks".split(" "),
];
const NOTHING = sectionsOf(Object.fromEntries(SECTIONS.map((name) => [name, {}])));
const [KEEP_MS, LOOK_MS] = [10_000, 5000];

/** A "change" event follows every change. */
export class Session extends EventTarget {
  picture = NOTHING;
  /** When the picture was last known to be true. */
  heard = null;
  incidents = [];
  vocabulary = null;
  streets = null;
  #choices;
  #stream = null;
  #lookout = { state: "connecting" };
  #kept = 0;
  #mapAskedFor;

  /** `choices` has the `grant`, and may have the `incident`, the `unit`, the `site` and `isSignedOff`. */
  constructor(choices) {
    super();
    this.#choices = choices;
  }

  get choices() {
    return this.#choices;
  }

  get incident() {
    return this.#choices.incident;
  }

  /** The id of the vehicle or responder, or "" for one who only triages. */
  get unit() {
    return this.#choices.grant.speaks_for ?? this.#choices.unit ?? "";
  }

  /** "vehicle", "responder", or undefined. */
  get unitKind() {
    return this.picture.units[this.unit]?.kind;
  }

  /** Has the `state` of the connection, and any `refusal`. */
  get link() {
    return this.#stream ?? this.#lookout;
  }

  now() {
    return this.#stream?.now() ?? Date.now();
  }

  /** The name of a site or hospital. */
  placeName(id) {
    return (this.picture.sites[id] ?? this.picture.found_sites[id] ?? this.picture.hospitals[id])?.name || id;
  }

  async start() {
    await this.choose({});
    this.#look();
    setInterval(() => (!this.incident || this.picture.incident.closed || this.link.refusal) && this.#look(), LOOK_MS);
  }

  async choose(choices) {
    this.#choices = { ...this.#choices, ...choices };
    await copies.put("choices", this.#choices);
    const isFollowed = this.#stream?.incident === this.incident && this.#stream?.query.unit === this.unit;
    if (this.incident && !isFollowed) await this.#follow();
    this.#tell();
  }

  /** Leaves nothing of the incident on the device. */
  async end() {
    this.#stream?.close();
    setToken(null);
    await copies.clear();
  }

  #tell = () => this.dispatchEvent(new Event("change"));

  /** Learns what the token is for, and which incidents are open. Moves on by itself only if there is no choice. */
  async #look() {
    try {
      const [grant, incidents] = await Promise.all([get("/api/me"), get("/api/incidents")]);
      if (!ROLES.includes(grant.role)) return copies.remove("choices").then(() => location.reload());
      this.incidents = incidents.filter((each) => !each.closed);
      this.#lookout = { state: "live" };
      if (!this.incident) this.heard = Date.now();
      // A crew stays with a closed incident until it has brought its patient in.
      const isAboard = ({ stage, vehicle }) => stage === "loaded" && vehicle === this.unit;
      const mayMove = this.incidents.length === 1 && !Object.values(this.picture.patients).some(isAboard);
      await this.choose(mayMove ? { grant, ...this.#moveTo(this.incidents[0].id) } : { grant });
    } catch (error) {
      this.#lookout = error.status === 401 ? { state: "refused", refusal: error } : { state: "offline" };
      this.#tell();
    }
  }

  #moveTo(incident) {
    return incident === this.incident ? {} : { incident, site: null };
  }

  async #follow() {
    const { incident, unit } = this;
    const own = async (name) => {
      const copy = await copies.get(name);
      return copy?.incident === incident ? copy : {};
    };
    const [last, words, map] = await Promise.all(["picture", "vocabulary", "map"].map(own));
    const others = last.unit === unit ? {} : { unit: {}, patients: {}, routes: {}, tasks: {} };
    this.picture = sectionsOf({ ...NOTHING, ...last.picture, ...others });
    Object.assign(this, { heard: last.heard, vocabulary: words.value, streets: map.value });
    this.#mapAskedFor = map.value && `${incident}/${map.version}`;
    this.#stream?.close();
    this.#stream = new Stream(incident, { query: { unit }, onChange: this.#hear, onState: this.#tell });
  }

  #hear = (picture, changes) => {
    const { incident, unit } = this;
    Object.assign(this, { picture: { ...NOTHING, ...picture }, heard: Date.now() });
    if (!changes || Object.keys(changes).length || this.heard - this.#kept > KEEP_MS) {
      copies.put("picture", { incident, unit, picture, heard: (this.#kept = this.heard) });
    }
    if (!changes) {
      this.#look();
      this.#fetch("vocabulary", "vocabulary");
    }
    if (!this.vocabulary && changes) this.#fetch("vocabulary", "vocabulary");
    // Only crews are shown streets, which may be megabytes.
    const map = `${incident}/${picture.incident.map}`;
    if (this.unitKind === "vehicle" && this.#mapAskedFor !== map) {
      this.#mapAskedFor = map;
      this.#fetch("map", "streets", picture.incident.map).then((isThere) => isThere || (this.#mapAskedFor = null));
    }
    this.#tell();
  };

  async #fetch(name, property, version) {
    const { incident } = this;
    const value = await get(pathOf(incident, name)).catch(() => null);
    if (!value || incident !== this.incident) return false;
    this[property] = value;
    await copies.put(name, { incident, version, value });
    this.#tell();
    return true;
  }
}
