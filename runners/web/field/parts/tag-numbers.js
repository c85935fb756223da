// What may stand as the number of a tag.

export const LONGEST_TAG = 200;
// Without those that are taken for each other when written on skin.
const CHARACTERS = "34679ACDEFHJKMNPRTWXY";

/** For a patient without a tag. There are 86 million, so two devices that cannot ask each other will not clash. */
export function madeUpTag(prefix) {
  const drawn = [...crypto.getRandomValues(new Uint16Array(6))].map((n) => CHARACTERS[n % CHARACTERS.length]);
  return `${prefix}-${drawn.join("")}`;
}

export const tokenIn = (text) => /larrey_[\w-]{20,}/.exec(text)?.[0];

/** Why the text is no tag's number, or null. */
export function faultOfTag(text) {
  if (!text) return "Scan or type the tag's number first.";
  if (tokenIn(text)) return "That is a sign-in code, not a tag.";
  return text.length > LONGEST_TAG ? `A tag's number has at most ${LONGEST_TAG} characters.` : null;
}
