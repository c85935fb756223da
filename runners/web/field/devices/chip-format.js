// A tag as NFC records: its number as text, which any reader shows, and the chart as JSON.

import { TRIAGE } from "../../shared/triage.js";
import { FIELDS, LISTS } from "../data/chart.js";

const MEDIA_TYPE = "application/json";
const FIELD_TYPES = { age: "number", trapped: "boolean", injuries: "words", needs: "words" };

const isEmpty = (value) => value === undefined || value === false || value.length === 0;
const typeOf = (value) =>
  Array.isArray(value) && value.every((each) => typeof each === "string") ? "words" : typeof value;

function records(chart) {
  const inSeconds = ({ at, by, phase, planned, ...item }) => ({ ...item, at: Math.round(Date.parse(at) / 1000) });
  const lists = LISTS.map((name) => [name, chart[name]?.map(inSeconds)]);
  const parts = [...FIELDS.map((name) => [name, chart[name]]), ...lists];
  const json = JSON.stringify({ larrey: 1, ...Object.fromEntries(parts.filter(([, value]) => !isEmpty(value))) });
  return [
    { recordType: "text", data: chart.id },
    { recordType: "mime", mediaType: MEDIA_TYPE, data: new TextEncoder().encode(json) },
  ];
}

/** What to try, the fullest first, since a browser does not tell how much a chip holds. */
export function editionsOf(chart) {
  const triages = chart.triages.slice(-1);
  const short = { ...chart, triages, vitals: chart.vitals.slice(-1), address: undefined, note: undefined };
  return [
    { records: records(chart) },
    { records: records(short), lacks: "the address, the note and earlier findings" },
    { records: records({ id: chart.id, triages }), lacks: "all but the number and the category" },
  ];
}

/** Anybody can write to a chip, so only what has the right form is taken. */
function chartFrom(json) {
  const isPlain = (item) => Object.values(item).every((value) => typeof value !== "object");
  const isDated = (item) => typeof item?.at === "number" && !Number.isNaN(new Date(1000 * item.at).getTime());
  const listOf = (name, isSound) =>
    (Array.isArray(json[name]) ? json[name] : [])
      .filter((item) => isDated(item) && isPlain(item) && isSound(item))
      .map((item) => ({ ...item, at: new Date(1000 * item.at).toISOString() }));
  const fields = FIELDS.filter((name) => typeOf(json[name]) === (FIELD_TYPES[name] ?? "string"));
  return {
    ...Object.fromEntries(fields.map((name) => [name, json[name]])),
    triages: listOf("triages", (item) => Object.hasOwn(TRIAGE, item.triage)),
    vitals: listOf("vitals", () => true),
    drugs: listOf("drugs", (item) => item.drug),
  };
}

function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** Gives the `tag`, and the `chart` if there is one. A chip that `isBlank` goes by its serial number. */
export function chipFrom({ serialNumber, message }) {
  const textOf = (record) => (record ? new TextDecoder(record.encoding ?? "utf-8").decode(record.data) : "");
  const number = textOf(message.records.find((record) => record.recordType === "text")).trim();
  const json = parsed(textOf(message.records.find((record) => record.mediaType === MEDIA_TYPE)));
  const tag = number || serialNumber.replaceAll(":", "").toUpperCase();
  return { tag, isBlank: !number, chart: json?.larrey === 1 ? chartFrom(json) : null };
}
