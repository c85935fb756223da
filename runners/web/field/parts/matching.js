// Names are taken down by ear and in haste, so case, accents, punctuation and the order of words do not count.

/** @param {string} text */
const plain = (text) =>
  text
    .normalize("NFKD")
    .replace(/[^\p{L}\p{N}]/gu, "")
    .toLowerCase();

/**
 * @param {string} query
 * @returns {(thing: { id: string, name?: string | null }) => boolean}
 */
export function matching(query) {
  const words = query.split(/\s+/).map(plain);
  return ({ id, name }) => words.every((word) => plain(id).includes(word) || plain(name ?? "").includes(word));
}
