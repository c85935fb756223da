// Mends a block of a QR code. A polynomial is a list of bytes, the lowest power first.

// Check bytes that are spent on being sure, since a wrong number would pass for another patient.
const SPARED = 2;
const [POWERS, LOGARITHMS] = [[], []];
for (let n = 0, power = 1; n < 255; n++, power = (power << 1) ^ (power & 0x80 ? 0x11d : 0)) {
  [POWERS[n], LOGARITHMS[power]] = [power, n];
}

const times = (a, b) => a && b && POWERS[(LOGARITHMS[a] + LOGARITHMS[b]) % 255];
const inverse = (a) => POWERS[(255 - LOGARITHMS[a]) % 255];
const valueAt = (polynomial, x) => polynomial.reduceRight((value, term) => times(value, x) ^ term, 0);
/** The term of power n in the product of two polynomials. */
const termOf = (a, b, n) => a.reduce((term, factor, k) => term ^ times(factor, b[n - k] ?? 0), 0);

/** Berlekamp and Massey's algorithm. The roots of the `locator` tell where the `faults` are. */
function locate(syndromes) {
  let [locator, earlier, faults] = [[1], [1], 0];
  for (const n of syndromes.keys()) {
    const miss = termOf(locator, syndromes, n);
    earlier = [0, ...earlier];
    if (!miss) continue;
    const length = Math.max(locator.length, earlier.length);
    const better = Array.from({ length }, (_, k) => (locator[k] ?? 0) ^ times(miss, earlier[k] ?? 0));
    if (2 * faults <= n) [earlier, faults] = [locator.map((term) => times(term, inverse(miss))), n + 1 - faults];
    locator = better;
  }
  return { locator, faults };
}

/** The block as it was written, or null if too much of it is wrong. It ends in so many `checks`. */
export function corrected(block, checks) {
  const received = [...block].reverse();
  const syndromes = POWERS.slice(0, checks).map((x) => valueAt(received, x));
  const { locator, faults } = locate(syndromes);
  const places = [...received.keys()].filter((n) => valueAt(locator, inverse(POWERS[n])) === 0);
  if (2 * faults > checks - SPARED || places.length !== faults) return null;
  // Forney's formula gives the size of each fault.
  const evaluator = syndromes.map((_, n) => termOf(locator, syndromes, n));
  const derivative = locator.slice(1).map((term, n) => (n % 2 ? 0 : term));
  for (const n of places) {
    const x = inverse(POWERS[n]);
    received[n] ^= times(POWERS[n], times(valueAt(evaluator, x), inverse(valueAt(derivative, x))));
  }
  return received.reverse();
}
