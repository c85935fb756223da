// Which of this device's reports the server's picture cannot be trusted to show yet.

// A picture that arrives just after a receipt may have been painted just before it.
const PAINTING_MS = 2000;

/**
 * @param {{ state: string, delivered?: number }} entry
 * @param {{ heard: number }} session
 */
export const isSeen = ({ state, delivered = 0 }, { heard }) => state !== "unsent" && delivered + PAINTING_MS <= heard;

/**
 * @param {import("../reporting.js").App} app
 * @returns {import("../reporting.js").Report[]}
 */
export function unseen({ session, outbox }) {
  /** @type {{ state: string, report: import("../reporting.js").Report }[]} */
  const standing = outbox.standing(session.incident);
  return standing.filter((entry) => !isSeen(entry, session)).map((entry) => entry.report);
}
