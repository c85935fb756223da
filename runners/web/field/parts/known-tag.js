// What others have already reported under the number that is being triaged, or under one that looks like it.

import { clock } from "../../shared/times.js";
import { LIVING, TRIAGE } from "../../shared/triage.js";
import { confirmed } from "./dialog.js";

/** @typedef {{ triage: keyof typeof TRIAGE, at: string, reports: string[], stage?: string }} Triaged */

/** @param {string} tag */
const bare = (tag) => tag.normalize("NFKC").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "") || tag;

/**
 * A known tag that differs from this unknown one only in case, spaces or punctuation.
 * @param {Record<string, Triaged>} triaged
 * @param {string} tag
 */
export function lookalike(triaged, tag) {
  const sought = bare(tag);
  return tag && !(tag in triaged) ? Object.keys(triaged).find((each) => bare(each) === sought) : undefined;
}

/**
 * @param {Triaged} known
 * @param {string} zone
 */
export function triagedWords({ triage, at, stage }, zone) {
  const gone = stage && (stage === "left" ? ", and has left" : ", and is in hospital");
  return `Already triaged ${TRIAGE[triage].word.toLowerCase()} at ${clock(at, zone)}${gone ?? ""}.`;
}

/**
 * Asks before a tap lowers what someone else has found, since the words above the buttons are easily missed.
 * @param {string} tag
 * @param {keyof typeof TRIAGE} triage
 * @param {Triaged} known
 * @param {string} zone
 * @returns {Promise<boolean>}
 */
export async function mayReplace(tag, triage, known, zone) {
  const ranks = Object.keys(TRIAGE);
  if (!LIVING.includes(known.triage) || ranks.indexOf(triage) <= ranks.indexOf(known.triage)) return true;
  const consequence = `${triagedWords(known, zone)} If this is another patient, give them another tag.`;
  return confirmed(`Lower ${tag}?`, consequence, `Change to ${TRIAGE[triage].word.toLowerCase()}`);
}

/**
 * Says so if the colour that counts is not the one that this device has reported last.
 * @param {import("../reporting.js").App} app
 * @param {string} tag
 * @param {keyof typeof TRIAGE | undefined} triage
 */
export function outranked({ session }, tag, triage) {
  /** @type {Triaged | undefined} */
  const known = session.picture.triaged[tag];
  if (!triage || !known || known.triage === triage) return false;
  return `${tag} counts as ${TRIAGE[known.triage].word.toLowerCase()}, since another report says so.`;
}
