// Saves the incident as a file.

import { request } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask } from "../controls/dialog.js";
import { check, choice } from "../controls/fields.js";
import { isCommander, path } from "../state.js";

const TABLES = ["patients", "hospitals", "depots", "vehicles", "sites", "responders", "requests", "trips", "transfers"];
const FORMATS = [
  ["xlsx", "Excel workbook"],
  ["geojson", "GeoJSON"],
  ["kml", "KML"],
  ["cot", "Cursor on Target, for TAK"],
  ["have", "EDXL-HAVE, the hospitals' beds"],
  ["fhir", "FHIR bundle"],
  ["rdf", "RDF, as Turtle"],
  ...TABLES.map((section) => [`csv/${section}`, `CSV of ${section}`]),
];
const KEPT_MS = 60_000;

async function save({ chosen, personal }) {
  const [format, section] = chosen.split("/");
  const response = await request("GET", path("export", format), { query: { section, personal } });
  const [, download] = /filename="(.+)"/.exec(response.headers.get("Content-Disposition"));
  saveFile(await response.blob(), download);
}

export function saveFile(blob, download) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

export function exportIncident() {
  const fields = {
    chosen: choice("Format", null, FORMATS, { wide: true }),
    ...(isCommander() && { personal: check("With names, injuries and other personal data", true) }),
  };
  ask({ title: "Export the incident as it is now", fields, submit: save, confirm: "Save the file" });
}
