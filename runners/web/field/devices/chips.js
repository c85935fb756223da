// Reads and writes NFC tags, where the browser has Web NFC.

import { chipFrom, editionsOf } from "./chip-format.js";
import { blip } from "./signal.js";

const WRITING_MS = 3000;
// After a write, the phone finds the chip that is still held to it anew.
const DEAF_MS = 1500;

export class Chips {
  static isAvailable = "NDEFReader" in globalThis;
  isListening = false;
  #reader = Chips.isAvailable ? new NDEFReader() : null;
  #writer = null;
  #deafUntil = 0;

  /** `onChip` is given what `chipFrom` gives, and the other two a sentence. */
  constructor({ onChip, onReady, onFault }) {
    this.switchOn = () => this.listen().then(() => onReady("NFC is on. Hold a tag to the back of the phone."));
    if (!this.#reader) return;
    this.#reader.onreadingerror = () => onFault("The chip could not be read. Hold it still against the phone.");
    this.#reader.onreading = (event) => {
      if (Date.now() < this.#deafUntil) return;
      blip();
      (this.#writer ?? onChip)(chipFrom(event));
    };
    // Once it has been allowed, listening needs no touch.
    const resume = ({ state }) => state === "granted" && this.listen();
    navigator.permissions.query({ name: "nfc" }).then(resume).catch(console.warn);
  }

  async listen() {
    if (this.isListening) return;
    await this.#reader.scan().catch(() => {
      throw new Error("NFC is switched off or not allowed. Change that in the phone's settings.");
    });
    this.isListening = true;
  }

  /** Writes to the next chip that is held to the phone. Gives what it `lacks` for want of room, if anything. */
  async write(chart, signal) {
    await this.listen();
    const chip = await new Promise((resolve, reject) => {
      this.#writer = resolve;
      signal.addEventListener("abort", () => reject(signal.reason));
      signal.throwIfAborted();
    }).finally(() => (this.#writer = null));
    if (!chip.isBlank && chip.tag !== chart.id) {
      throw new Error(`This chip belongs to ${chip.tag}, not to ${chart.id}. Nothing was written.`);
    }
    this.#deafUntil = Infinity;
    try {
      return await this.#writeFullest(chart);
    } finally {
      this.#deafUntil = Date.now() + DEAF_MS;
    }
  }

  async #writeFullest(chart) {
    for (const { records, lacks } of editionsOf(chart)) {
      try {
        await this.#reader.write({ records }, { signal: AbortSignal.timeout(WRITING_MS) });
        return { lacks };
      } catch (error) {
        // The chip was taken away. A further try could land on another patient's.
        if (["AbortError", "TimeoutError"].includes(error.name)) break;
      }
    }
    throw new Error("The chip could not be written. It may be locked, or was taken away too soon.");
  }
}
