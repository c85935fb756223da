// What is known of one tag, put together from the server, the tag's chip and this device's own reports.

/** These replace what was said before. The lists below add to it. */
export const FIELDS = ["name", "age", "sex", "address", "injuries", "trapped", "needs", "decontamination", "note"];
export const LISTS = ["triages", "vitals", "drugs"];

const byTime = (one, other) => Date.parse(one.at) - Date.parse(other.at);
const given = (source) =>
  [...FIELDS, "age_at_most"].filter((name) => source[name] !== undefined).map((name) => [name, source[name]]);

// Clocks differ and the server adds words of its own, so an item is known by what was observed or given.
const contentOf = ({ at, by, phase, planned, ...content }) => JSON.stringify(Object.entries(content).sort());

/** The first list, and what the second holds beyond it. The same dose given twice stays twice. */
function union(first, second) {
  const unmatched = first.map(contentOf);
  const isMatched = (item) => {
    const place = unmatched.indexOf(contentOf(item));
    return place >= 0 && unmatched.splice(place, 1);
  };
  return [...first, ...second.filter((item) => !isMatched(item))];
}

const joined = (first, second) => [...first, ...second];

function merged(under, over, combine) {
  const lists = LISTS.map((name) => [name, combine(over[name] ?? [], under[name] ?? []).sort(byTime)]);
  return Object.fromEntries([...given(under), ...given(over), ...lists]);
}

function chartOfEntry({ at, report }) {
  const dated = (...items) => items.filter(Boolean).map((item) => ({ ...item, at }));
  const triages = dated(report.triage && { triage: report.triage });
  const cleared = Object.fromEntries((report.clear ?? []).map((name) => [name, null]));
  return { ...report, ...cleared, triages, vitals: dated(report.vitals), drugs: dated(...(report.drugs ?? [])) };
}

export const stockColour = (picture, tag) =>
  Object.values(picture.tag_stock).findLast((stock) => stock.tags.includes(tag))?.triage;

/** Every phone is told each tag's colour, and the rest only of its own patients. */
function pictured({ patients, triaged }, tag) {
  const { triage = "untriaged", at } = triaged[tag] ?? {};
  return patients[tag] ?? (triage === "untriaged" ? {} : { triage, triages: [{ triage, at }] });
}

/** Gives a patient in the server's form. `server` is what it `told`, and when it was `asked`. */
export function chartOf({ session, outbox }, tag, { server = null, chip = null } = {}) {
  const { told, asked } = server ?? { told: pictured(session.picture, tag), asked: session.heard };
  const isAboutIt = ({ report }) => report.kind === "tag" && report.patient === tag;
  const own = outbox.standing(session.incident).filter(isAboutIt);
  const chartFrom = (entries) => entries.map(chartOfEntry).reduce((sum, each) => merged(sum, each, joined), {});
  const isTold = (entry) => told.id && entry.delivered < asked;
  const reported = merged(told, chartFrom(own.filter((entry) => !isTold(entry))), told.id ? joined : union);
  const chart = merged(chip ?? {}, reported, union);
  // Once the server has all of this device's triages, its colour holds, which may be another's more urgent one.
  const isSettled = !chip && own.every((entry) => !entry.report.triage || entry.delivered < asked);
  const latest = chart.triages.at(-1)?.triage ?? stockColour(session.picture, tag);
  const triage = (isSettled && told.triages && told.triage) || latest || told.triage;
  return Object.fromEntries(Object.entries({ ...told, ...chart, id: tag, triage }).filter(([, each]) => each !== null));
}
