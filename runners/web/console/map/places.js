// Sites, hospitals, depots, closures and readers, as labelled buttons on the map.

import { h, morph } from "../../shared/dom.js";
import { icon } from "../controls/icons.js";
import { tallyBadges } from "../controls/parts.js";
import { plural, pointOf, sum, titleOf, waitingAt } from "../reading.js";
import { all, isSelected, revision, select, state } from "../state.js";

const bedsLeft = ({ left }) => sum(Object.values(left).map((beds) => Math.max(0, beds)));

// For each kind, its symbol and the rest of its label. Where labels collide, the earlier kind keeps its own.
const KINDS = {
  site: (site) => [null, tallyBadges(waitingAt(site.id))],
  hospital: (each) => ["H", h("small", each.diverting ? "Diverting" : `${plural(bedsLeft(each), "bed")} left`)],
  closure: () => [h("i")],
  depot: () => [icon("supply")],
  reader: () => [icon("preparedness")],
};

function button(kind, record) {
  const [symbol, more] = KINDS[kind](record);
  const look = [kind, isSelected(kind, record.id) && "selected", record.diverting && "shut"].filter(Boolean).join(" ");
  const attributes = { class: look, "aria-label": `${kind} ${titleOf(record)}`, onclick: () => select(kind, record.id) };
  const title = kind === "closure" ? `Closed: ${record.name ?? "road"}` : titleOf(record);
  return h("button.place", attributes, h("span.symbol", symbol), h("span.label", h("b", title), more));
}

function hideCollidingLabels(markers) {
  const labels = markers.map((marker) => marker.getElement().querySelector(".label"));
  const boxes = labels.map((label) => label.getBoundingClientRect());
  const meets = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const taken = [];
  boxes.forEach((box, number) => {
    const isCrowded = taken.some((other) => meets(box, other));
    markers[number].getElement().classList.toggle("crowded", isCrowded);
    if (!isCrowded) taken.push(box);
  });
}

export function placeLayer(map) {
  let [markers, drawn, arranged] = [new Map(), null, null];
  const arrange = () => hideCollidingLabels([...markers.values()]);
  map.on("zoomend", arrange);

  function marker(kind, record) {
    const options = { icon: L.divIcon({ className: "anchor", iconSize: [0, 0] }), keyboard: false, interactive: false };
    const known = markers.get(`${kind}/${record.id}`) ?? L.marker(pointOf(record), options).addTo(map);
    if (!known.getLatLng().equals(pointOf(record))) known.setLatLng(pointOf(record));
    morph(known.getElement(), button(kind, record));
    return [`${kind}/${record.id}`, known];
  }

  return () => {
    const sections = Object.keys(KINDS).map((kind) => `${kind}s`);
    const wanted = `${revision("patients", ...sections)} ${JSON.stringify(state.selection)}`;
    if (wanted === drawn) return;
    drawn = wanted;
    const next = new Map(Object.keys(KINDS).flatMap((kind) => all(`${kind}s`).map((record) => marker(kind, record))));
    for (const [key, gone] of markers) if (!next.has(key)) gone.remove();
    markers = next;
    // Measuring the labels forces a layout, so it waits for a place to come, go or move.
    const layout = [...markers.values()].map((each) => each.getLatLng()).join();
    if (layout !== arranged) arrange((arranged = layout));
  };
}
