// What is not in the stream is fetched when it is drawn, so a view that is not shown asks for nothing.

import { changed } from "./state.js";

const RETRY_MS = 3000;

/**
 * Gives `look(version, subject)`, which returns `{ value, error, version }` as known now. It loads again when
 * `version` differs or `seconds` have passed, and meanwhile keeps the old value unless that is about another
 * `subject`.
 */
export function fetched(load, seconds = Infinity) {
  let known = { due: 0 };
  let isLoading = false;

  async function refresh(version, subject) {
    isLoading = true;
    try {
      known = { version, subject, value: await load(subject), due: Date.now() + 1000 * seconds };
    } catch (error) {
      const value = subject === known.subject ? known.value : undefined;
      // A question that was refused as wrong would be refused again.
      known = { version, subject, value, error, due: error.status === 422 ? Infinity : Date.now() + RETRY_MS };
    }
    isLoading = false;
    changed();
  }

  return (version, subject) => {
    const isStale = version !== known.version || subject !== known.subject || Date.now() >= known.due;
    if (isStale && !isLoading) refresh(version, subject);
    return subject === known.subject ? known : {};
  };
}
