// What lies on the ground: closures, tracks, routes, and the patients on scene.

import { flat, unpack } from "../../shared/streets.js";
import { triageOf } from "../../shared/triage.js";
import { fetched } from "../fetched.js";
import { groupBy, passengersOf, peopleWho } from "../reading.js";
import { all, isSelected, picture, read, revision, state } from "../state.js";
import { flatOnce, sheet } from "./sheet.js";
import { halo, paint, stamp } from "./symbols.js";

const TRACK_MINUTES = 5;
const METRES_PER_DEGREE = 111_195;
// With more routes than this, only those of red patients and of the selection are drawn.
const MOST_ROUTES = 40;

const lines = new WeakMap();
const tracks = fetched(() => {
  return read("tracks", { minutes: TRACK_MINUTES, until: state.replay && new Date(state.replay.at).toISOString() });
}, 4);

function stroke(pen, place, packedLines, style, dashes = []) {
  pen.beginPath();
  for (const steps of packedLines) {
    if (!lines.has(steps)) lines.set(steps, unpack(steps).map(flat));
    lines.get(steps).map(place).forEach(({ x, y }, number) => (number ? pen.lineTo(x, y) : pen.moveTo(x, y)));
  }
  pen.setLineDash(dashes);
  Object.assign(pen, { globalAlpha: 1, ...style }).stroke();
  pen.setLineDash([]);
  pen.globalAlpha = 1;
}

function drawClosures(pen, place) {
  for (const { lat, lon, radius_m: metres } of all("closures")) {
    const [centre, north] = [lat, lat + metres / METRES_PER_DEGREE].map((each) => place(flat([each, lon])));
    pen.beginPath();
    pen.arc(centre.x, centre.y, Math.abs(centre.y - north.y), 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: `${paint("red")}33`, strokeStyle: paint("red"), lineWidth: 1 }).fill();
    pen.stroke();
  }
}

function drawTracks(pen, place, known) {
  const shown = Object.keys(known).filter((id) => id in picture().responders || isSelected("vehicle", id));
  stroke(pen, place, shown.map((id) => known[id]), { strokeStyle: paint("faint"), lineWidth: 1.5, globalAlpha: 0.6 });
}

function drawRoutes(pen, place) {
  const { routes } = picture();
  const riding = all("vehicles").flatMap(({ id }) => passengersOf(id)).filter((each) => each.id in routes);
  const isChosen = ({ id, vehicle, hospital }) =>
    isSelected("patient", id) || isSelected("vehicle", vehicle) || isSelected("hospital", hospital);
  const chosen = riding.filter(isChosen);
  const shown = riding.length > MOST_ROUTES ? riding.filter((each) => each.triage === "red") : riding;
  const draw = (patients, lineWidth, globalAlpha) => {
    const approaches = patients.map((each) => routes[each.id].approach);
    stroke(pen, place, approaches, { strokeStyle: paint("accent"), lineWidth: lineWidth - 1, globalAlpha }, [1, 6]);
    for (const [triage, group] of [...groupBy(patients, triageOf)].sort(([a], [b]) => (a === "red") - (b === "red"))) {
      const onward = group.map((each) => routes[each.id].onward);
      stroke(pen, place, onward, { strokeStyle: paint(triage), lineWidth, globalAlpha });
    }
  };
  draw(shown.slice(0, MOST_ROUTES), 3, chosen.length ? 0.2 : 0.75);
  draw(chosen.slice(0, MOST_ROUTES), 5, 1);
}

/** Those who are known only to be at a site are counted on its label. */
export function locatedPatients() {
  const { sites } = picture();
  const isAtSite = ({ at, site }) => sites[site]?.lat === at[0] && sites[site].lon === at[1];
  return peopleWho("scene").filter((each) => each.at && !isAtSite(each));
}

function drawPatients(pen, place, zoom) {
  const radius = zoom < 13 ? 4 : zoom < 16 ? 6 : 8;
  for (const patient of locatedPatients().reverse()) stamp(pen, triageOf(patient), place(flatOnce(patient.at)), radius);
  const { kind, id } = state.selection ?? {};
  const selected = kind === "patient" && peopleWho("scene").find((each) => each.id === id && each.at);
  if (!selected) return;
  stamp(pen, triageOf(selected), place(flat(selected.at)), 8);
  halo(pen, place(flat(selected.at)), 14);
}

export function groundLayer(map) {
  let [drawn, trodden] = [null, {}];
  const repaint = sheet(map, (pen, place) => {
    drawClosures(pen, place);
    drawRoutes(pen, place);
    drawTracks(pen, place, trodden);
    drawPatients(pen, place, map.getZoom());
  });
  return () => {
    const wanted = `${revision("patients", "routes", "closures", "sites")} ${JSON.stringify(state.selection)}`;
    const latest = tracks(state.replay?.at).value ?? trodden;
    if (wanted === drawn && latest === trodden) return;
    [drawn, trodden] = [wanted, latest];
    repaint();
  };
}
