// The incident's sites and hospitals, as seen from where the device is.

/**
 * @typedef {import("../reporting.js").App} App
 * @typedef {{ lat: number, lon: number }} Point
 * @typedef {Point & { id: string, name?: string, diverting?: boolean }} Place
 */

const KM_A_DEGREE = 111.2;

/**
 * In a straight line.
 * @param {Point} one
 * @param {Point} other
 */
export const kmBetween = (one, other) =>
  KM_A_DEGREE * Math.hypot(one.lat - other.lat, (one.lon - other.lon) * Math.cos((one.lat * Math.PI) / 180));

/**
 * The one that the user has chosen, else the nearest, else the first.
 * @param {App} app
 * @param {Place[]} sites
 * @returns {Place | undefined}
 */
export function siteAmong({ session, locator: { fix } }, sites) {
  const nearest = fix ? [...sites].sort((one, other) => kmBetween(fix, one) - kmBetween(fix, other)) : sites;
  return sites.find((each) => each.id === session.choices.site) ?? nearest[0];
}

/**
 * With those that Larrey has found from the patients' positions.
 * @param {App} app
 * @returns {Place[]}
 */
export const allSites = ({ session }) => Object.values({ ...session.picture.sites, ...session.picture.found_sites });
