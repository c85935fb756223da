// Simulates Web NFC. A chip is `{ serialNumber, room, records }`, and each record's data is text.

const readers = new Set();

/** Holds a chip to the phone. What is written to it is then in `heldChip`. */
globalThis.holdChip = (chip) => {
  globalThis.heldChip = chip;
  const bytesOf = (text) => new DataView(new TextEncoder().encode(text).buffer);
  const records = chip.records.map((each) => ({ ...each, data: bytesOf(each.data) }));
  for (const reader of readers) reader.onreading({ serialNumber: chip.serialNumber, message: { records } });
};

globalThis.NDEFReader = class {
  async scan() {
    readers.add(this);
  }

  async write({ records }) {
    const textOf = (data) => (typeof data === "string" ? data : new TextDecoder().decode(data));
    const written = records.map((each) => ({ ...each, data: textOf(each.data) }));
    if (written.map((each) => each.data).join("").length > heldChip.room) throw new DOMException("", "NetworkError");
    heldChip.records = written;
  }
};
