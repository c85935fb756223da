// Times as the clocks at the incident show them, wherever the device thinks it is.

const formats = new Map();

function parts(moment, zone) {
  const offset = /^(?:UTC)?([+-])(\d\d):?(\d\d)$/.exec(zone);
  const shift = offset ? Number(`${offset[1]}1`) * (60 * offset[2] + Number(offset[3])) * 60_000 : 0;
  const timeZone = offset ? "UTC" : zone;
  if (!formats.has(timeZone)) {
    formats.set(timeZone, new Intl.DateTimeFormat("sv-SE", { timeZone, dateStyle: "short", timeStyle: "medium" }));
  }
  return formats.get(timeZone).format(new Date(moment).getTime() + shift).split(" ");
}

/** "14:05". `moment` is an ISO time or milliseconds, and `zone` the incident's. */
export const clock = (moment, zone, { seconds = false } = {}) =>
  moment ? parts(moment, zone)[1].slice(0, seconds ? 8 : 5) : "";

/** "2030-05-17 14:05". */
export const dated = (moment, zone) => (moment ? parts(moment, zone).join(" ").slice(0, -3) : "");

/** "40 s", "12 min", "2 h 05 min" or "3 days". */
export function duration(milliseconds) {
  const seconds = Math.max(0, Math.round(milliseconds / 1000));
  const minutes = Math.floor(seconds / 60);
  if (minutes < 1) return `${seconds} s`;
  if (minutes < 60) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.floor(minutes / 60)} h ${`${minutes % 60}`.padStart(2, "0")} min`;
  return `${Math.floor(minutes / (24 * 60))} days`;
}

/** "in 4 min", "due" or "3 min late". */
export function countdown(moment, now) {
  const left = new Date(moment).getTime() - now;
  if (Math.abs(left) < 60_000) return "due";
  return left > 0 ? `in ${duration(left)}` : `${duration(-left)} late`;
}
