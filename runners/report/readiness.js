// Draws response times on the streets, or at the points where there are no streets to colour.

const BEFORE = 0;
const AFTER = 1;
const viewLayer = L.layerGroup().addTo(map);

let shown = data.isChanged ? AFTER : BEFORE;

function drawView(view) {
  shown = view;
  viewLayer.clearLayers();
  for (const group of [...data.heat].sort((a, b) => a.bands[view] - b.bands[view])) {
    L.polyline(group.lines.map(unpack), { color: data.colours[group.bands[view]], weight: map.getZoom() < 13.5 ? 1.75 : 4, interactive: false }).addTo(viewLayer);
  }
  const radius = data.points.length > 1000 ? 4 : data.points.length > 100 ? 6 : 9;
  const isFaint = data.heat.length > 0;
  for (const point of data.points) {
    const minutes = point.minutes[view];
    const style = { radius, color: "#fff", weight: isFaint ? 0 : 1, fillColor: data.colours[point.bands[view]], fillOpacity: isFaint ? 0 : 1 };
    const text = `${point.name}: ${minutes === null ? "unserved" : `${minutes.toFixed(1)} min`}`;
    L.circleMarker(point.at, style).bindTooltip(span(text)).addTo(viewLayer);
  }
  for (const depot of data.depots.filter((each) => each.views[view])) {
    const { at, units } = depot.views[view];
    const isSmall = !depot.isChanged && (units === 0 || data.depots.length > 40);
    const icon = isSmall ? marker(at, "station small", "", 7) : depotMarker(at, units, depot.isChanged ? "changed" : "");
    icon.bindTooltip(span(`${depot.name}: ${units}`)).addTo(viewLayer);
  }
}

function addViewButtons() {
  const control = L.control({ position: "topright" });
  const box = Object.assign(document.createElement("div"), { className: "views" });
  L.DomEvent.disableClickPropagation(box);
  ["Before", "After"].forEach((textContent, view) => {
    const button = box.appendChild(Object.assign(document.createElement("button"), { textContent }));
    button.setAttribute("aria-pressed", view === AFTER);
    button.addEventListener("click", () => {
      for (const other of box.children) other.setAttribute("aria-pressed", other === button);
      drawView(view);
    });
  });
  control.onAdd = () => box;
  control.addTo(map);
}

const nearby = data.depots.length > 40 ? [] : data.depots.flatMap((depot) => depot.views.filter(Boolean));
show(L.latLngBounds([...data.points, ...nearby].map((place) => place.at)));
drawBackground();
drawView(shown);
map.on("zoomend", () => drawView(shown));
if (data.isChanged) addViewButtons();
