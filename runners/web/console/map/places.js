// Sites, hospitals, depots, closures and readers, as labelled buttons on the map.

import { h, morph } from "../../shared/dom.js";
import { icon } from "../controls/icons.js";
import { tallyBadges } from "../controls/parts.js";
import { plural, pointOf, sum, titleOf, waitingAt } from "../reading.js";
import { rankedHospitals } from "../relevance.js";
import { all, isSelected, revision, select, state } from "../state.js";

const MOST_HOSPITALS = 30;

const bedsLeft = ({ left }) => sum(Object.values(left).map((beds) => Math.max(0, beds)));

// For each kind, its symbol and the rest of its label. Where labels collide, the earlier kind keeps its own.
const KINDS = {
  site: (site) => [null, tallyBadges(waitingAt(site.id))],
  found_site: (site) => [null, tallyBadges(waitingAt(site.id))],
  hospital: (each) => ["H", h("small", each.diverting ? "Diverting" : `${plural(bedsLeft(each), "bed")} left`)],
  closure: () => [h("i")],
  depot: () => [icon("supply")],
  reader: () => [icon("preparedness")],
};

function button(kind, record) {
  const [symbol, more] = KINDS[kind](record);
  const word = kind.replace("_", " ");
  const look = [word, isSelected(kind, record.id) && "selected", record.diverting && "shut"].filter(Boolean).join(" ");
  const onclick = () => select(kind, record.id);
  const attributes = { class: look, "aria-label": `${word} ${titleOf(record)}`, onclick };
  const title = kind === "closure" ? `Closed: ${record.name ?? "road"}` : titleOf(record);
  return h("button.place", attributes, h("span.symbol", symbol), h("span.label", h("b", title), more));
}

const meets = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** A label goes to the other side of its symbol if it would cover something, and is hidden if that does not help. */
function arrangeLabels(anchors) {
  anchors.forEach((anchor) => anchor.classList.remove("flipped"));
  const boxes = (part) => anchors.map((anchor) => anchor.querySelector(part).getBoundingClientRect());
  const [symbols, taken] = [boxes(".symbol"), []];
  boxes(".label").forEach((usual, number) => {
    const mirror = symbols[number].top + symbols[number].bottom;
    const flipped = { left: usual.left, right: usual.right, top: mirror - usual.bottom, bottom: mirror - usual.top };
    const free = [usual, flipped].filter((box) => !taken.some((other) => meets(box, other)));
    const clear = free.find((box) => !symbols.some((other) => meets(box, other)));
    // A site's counts matter more than a symbol that they may cover.
    const chosen = anchors[number].querySelector(".site") ? (clear ?? free[0]) : clear;
    anchors[number].classList.toggle("flipped", chosen === flipped);
    anchors[number].classList.toggle("crowded", !chosen);
    if (chosen) taken.push(chosen);
  });
}

export function placeLayer(map) {
  let [markers, drawn, arranged] = [new Map(), null, null];
  const arrange = () => arrangeLabels([...markers.values()].map((marker) => marker.getElement()));
  map.on("zoomend resize", arrange).on("moveend", draw);

  /** Of a whole register, only the most relevant in sight. */
  function shown(kind) {
    if (kind !== "hospital" || all("hospitals").length <= MOST_HOSPITALS) return all(`${kind}s`);
    const sight = map.getBounds().pad(0.3);
    const inSight = rankedHospitals().filter((each) => sight.contains(pointOf(each)));
    return inSight.filter((each, rank) => rank < MOST_HOSPITALS || isSelected(kind, each.id));
  }

  function marker(kind, record) {
    const options = { icon: L.divIcon({ className: "anchor", iconSize: [0, 0] }), keyboard: false, interactive: false };
    const known = markers.get(`${kind}/${record.id}`) ?? L.marker(pointOf(record), options).addTo(map);
    if (!known.getLatLng().equals(pointOf(record))) known.setLatLng(pointOf(record));
    morph(known.getElement(), button(kind, record));
    return [`${kind}/${record.id}`, known];
  }

  function draw() {
    const sections = Object.keys(KINDS).map((kind) => `${kind}s`);
    const wanted = `${revision("patients", ...sections)} ${JSON.stringify(state.selection)} ${map.getBounds().toBBoxString()}`;
    if (wanted === drawn) return;
    drawn = wanted;
    const next = new Map(Object.keys(KINDS).flatMap((kind) => shown(kind).map((record) => marker(kind, record))));
    for (const [key, gone] of markers) if (!next.has(key)) gone.remove();
    markers = next;
    // Measuring the labels forces a layout, so it waits for a place to come, go or move.
    const layout = [...markers.values()].map((each) => each.getLatLng()).join();
    if (layout !== arranged) arrange((arranged = layout));
  }

  return draw;
}
