// Makes reports, and confirms each by what has become of it: kept, stored, refused or outranked.

import { isSeen } from "./data/unseen.js";

/**
 * @typedef {Record<string, any> & { kind: string }} Report
 * @typedef {object} Checks
 * @property {() => string | false | undefined} [contrary] How the picture differs, once it shows the reports.
 * @property {() => string} [outcome] What has followed.
 * @typedef {object} App
 * @property {any} session A `Session`.
 * @property {any} outbox An `Outbox`.
 * @property {{ obstacle: string | null }} courier
 * @property {any} toast
 * @property {{ fix: { lat: number, lon: number } | null }} locator
 * @property {any} chips
 * @property {import("./data/fallback.js").FallbackKeeper} fallback
 * @property {(screen: string, subject?: object) => void} open
 * @property {(...reports: Report[]) => Promise<{ id: string }[]>} report
 * @property {(entry: { id: string }) => Promise<{ id: string }>} undo
 * @property {((tag: string) => void) | null} takeTag What a chip's tag goes to, in place of the screen.
 */

/**
 * @param {App} app
 * @param {{ id: string }[]} entries
 * @param {Checks} checks
 */
function fateOf({ session, outbox, courier }, entries, { contrary = () => false, outcome = () => "" } = {}) {
  const ids = new Set(entries.map((each) => each.id));
  let isJudged = false;
  return () => {
    /** @type {{ state: string, cause?: string }[]} */
    const own = outbox.entries.filter((/** @type {{ id: string }} */ each) => ids.has(each.id));
    const refused = own.find((each) => each.state === "refused");
    if (refused) return { warning: `Refused: ${refused.cause}` };
    if (own.some((each) => each.state === "unsent")) {
      const isStuck = session.link.state !== "live" || courier.obstacle;
      return { isPending: true, remark: isStuck ? [outcome(), "Not sent yet"].filter(Boolean).join(" · ") : "" };
    }
    if (!own.every((each) => isSeen(each, session))) return {};
    // Judged once, or the next step of the same patient would seem to contradict this one.
    const warning = !isJudged && contrary();
    isJudged = true;
    return { isSettled: true, warning, remark: outcome() };
  };
}

/**
 * Reports, says so and offers to undo it.
 * @param {App} app
 * @param {unknown} words
 * @param {Report[]} reports
 * @param {Checks & { actions?: Record<string, () => void> }} options
 */
export async function tell(app, words, reports, { actions, ...checks } = {}) {
  const entries = await app.report(...reports);
  async function undo() {
    const retractions = await Promise.all(entries.map(app.undo));
    app.toast.follow("Undone", {}, fateOf(app, retractions));
  }
  app.toast.follow(words, { ...actions, Undo: undo }, fateOf(app, entries, checks));
}
