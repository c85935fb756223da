// Loading a road map or a table, with a preview of what would be stored.

import { call, Refusal } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask } from "../controls/dialog.js";
import { choice, file, rows, text } from "../controls/fields.js";
import { figures, notes } from "../controls/parts.js";
import { scrolling, table } from "../controls/table.js";
import { announce } from "../controls/toasts.js";
import { capital, plural } from "../reading.js";
import { path } from "../state.js";
import { offerUndo } from "./order.js";
import { Choices } from "./values.js";

const SECTIONS = ["patients", "hospitals", "depots", "vehicles", "requests"];
const SHOWN_ROWS = 8;
// They travel in the address.
const MOST_WORD_BYTES = 16_000;

export function loadMap() {
  const put = ({ map }, preview) => call("PUT", path("map"), { query: { name: map.name, preview }, body: map });
  async function preview(values) {
    const { roads, km, corners, off_map: outside, notes: warnings } = await put(values, true);
    const [southWest, northEast] = corners.map((corner) => corner.map((each) => each.toFixed(3)).join(", "));
    const named = outside.length > SHOWN_ROWS ? plural(outside.length, "place") : outside.join(", ");
    return [
      figures({ Roads: roads.toLocaleString("en"), Kilometres: km.toLocaleString("en") }),
      h("p.faint", `From ${southWest} to ${northEast}.`),
      notes([...warnings, ...(outside.length ? [`Not on this map, so reached by estimate: ${named}.`] : [])]),
    ];
  }
  ask({
    title: "Load a road map",
    fields: { map: file("Map file", { hint: "OpenStreetMap (.osm, .osm.pbf) or GraphML." }) },
    preview,
    submit: (values) => put(values, false).then(() => announce("The road map is loaded.")),
    confirm: "Load",
  });
}

function cell(value) {
  if (Array.isArray(value)) return value.join(", ");
  if (typeof value !== "object") return `${value ?? ""}`;
  return Object.entries(value ?? {}).map((pair) => pair.join(" ")).join(", ");
}

function described({ records, columns, notes: remarks, left_out: leftOut, values, words }, choices) {
  const names = [...new Set(records.flatMap(Object.keys))];
  const shown = Object.fromEntries(names.map((name) => [name, (record) => cell(record[name])]));
  const reading = columns.map(([header, field]) => `${header} → ${field ?? "not used"}`);
  const omissions = leftOut.slice(0, SHOWN_ROWS).map(([where, why]) => `Left out: ${where}: ${why}`);
  return [
    figures({ Records: records.length, "Rows left out": leftOut.length }),
    reading.length > 0 && h("p.faint", `Columns: ${reading.join(" · ")}`),
    choices.draw(values, words),
    notes([...remarks, ...omissions]),
    scrolling("First records", table("First records", shown, records.slice(0, SHOWN_ROWS), () => null)),
  ];
}

export function loadTable(section = SECTIONS[0]) {
  const choices = new Choices();
  async function upload({ section, content, crs, columns, settings, saved }, preview) {
    if (saved?.size > MOST_WORD_BYTES) throw new Refusal(`${saved.name} is too large; give it to the server.`, 422);
    const column = columns.map(({ header, field }) => `${field}=${header ?? ""}`);
    const query = { name: content.name, preview, crs, column, set: settings?.split(/\s+/) };
    const choosing = { words: await saved?.text(), take: choices.taken };
    return call("POST", path("imports", section), { query: { ...query, ...choosing }, body: content });
  }
  async function submit(values) {
    const { records, reports } = await upload(values, false);
    offerUndo(`${plural(records.length, "record is", "records are")} loaded.`, reports);
  }
  const pair = () => ({ field: text("Field"), header: text("Its column in the file") });
  const tuning = {
    crs: text("Coordinate system", "", { placeholder: "EPSG:2056", hint: "If not latitude and longitude." }),
    settings: text("Settings", "", { placeholder: "sheet=2 date_order=dmy" }),
    saved: file("Saved choices", { hint: "A file of hospital words.", required: false }),
    columns: rows("Columns that were misread", [], pair, "Add a column"),
  };
  const folded = h("details.wide", h("summary", "If the file is misread"));
  folded.append(h("div.fields", Object.values(tuning).map((each) => each.element)));
  for (const each of Object.values(tuning)) each.element = folded;
  const fields = {
    section: choice("The table holds", section, SECTIONS.map((each) => [each, capital(each)]), { wide: true }),
    content: file("Table file", { hint: "CSV, a spreadsheet, GeoJSON, KML, a GeoPackage, a zipped shapefile or EDXL-HAVE." }),
    ...tuning,
  };
  function unfolding(error) {
    folded.open = true;
    throw error;
  }
  const preview = async (values) => described(await upload(values, true).catch(unfolding), choices);
  ask({ title: "Load a table", wide: true, fields, preview, submit, confirm: "Load" });
}
