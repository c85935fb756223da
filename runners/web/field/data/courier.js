// Takes the outbox to the server, in order. A report keeps its id, so sending it twice stores it once.

import { Refusal, call, newId, pathOf } from "../../shared/api.js";

const [RETRY_MS, PATIENCE_MS, MOST_AT_ONCE] = [3000, 15_000, 100];
const DEVICE_KEY = "larrey.device";

function deviceId() {
  const id = localStorage.getItem(DEVICE_KEY) ?? newId().slice(0, 12);
  try {
    localStorage.setItem(DEVICE_KEY, id);
  } catch {
    // With a full storage, the id lasts as long as the page.
  }
  return id;
}

const device = deviceId();

/** Gives a receipt for each entry. Throws if it is unknown what became of them. */
export async function deliver(incident, entries) {
  const reports = entries.map(({ id, at, report }) => ({ id, at, report }));
  const options = { json: { device, sent: new Date(), reports }, signal: AbortSignal.timeout(PATIENCE_MS) };
  const { receipts } = await call("POST", pathOf(incident, "reports"), options).catch((error) => {
    if (error.status === 404) return { receipts: entries.map(({ id }) => ({ id, cause: error.message })) };
    if (error.body?.receipts) return error.body;
    throw error instanceof Refusal ? error : new Refusal("The server's answer was cut off.");
  });
  // A network's own sign-in page may answer in the server's place.
  if (entries.some(({ id }, n) => receipts?.[n]?.id !== id)) throw new Refusal("The answer was not from Larrey.");
  return receipts;
}

/** The server can undo only what it has stored, and completes an arrival from that, so these start a new batch. */
function nextBatch(unsent) {
  const restsOn = ({ report }, earlier) =>
    report.stage === "arrived" && !report.hospital
      ? earlier.report.patient === report.patient
      : report.kind === "retraction" && report.report === earlier.id;
  const end = unsent.findIndex(
    (each, n) => each.incident !== unsent[0].incident || unsent.slice(0, n).some((earlier) => restsOn(each, earlier)),
  );
  return unsent.slice(0, Math.min(end < 0 ? Infinity : end, MOST_AT_ONCE));
}

const settled = (entry, { outcome, cause }) =>
  ["stored", "repeat"].includes(outcome)
    ? { ...entry, state: "sent", delivered: Date.now() }
    : { ...entry, state: "refused", cause };

export class Courier {
  /** Why the last attempt failed. */
  obstacle = null;
  #outbox;
  #isOut = false;

  constructor(outbox) {
    this.#outbox = outbox;
    outbox.addEventListener("unsent", this.run);
    addEventListener("online", this.run);
    setInterval(() => outbox.store().then(this.run), RETRY_MS);
    this.run();
  }

  run = async () => {
    if (this.#isOut) return;
    this.#isOut = true;
    try {
      for (let batch; (batch = nextBatch(this.#outbox.in("unsent").filter((each) => each.incident))).length; ) {
        const receipts = await deliver(batch[0].incident, batch);
        this.obstacle = null;
        await this.#outbox.update(batch.map((entry, n) => settled(entry, receipts[n])));
        await this.#outbox.prune();
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.obstacle = error.message;
    } finally {
      this.#isOut = false;
    }
  };
}
