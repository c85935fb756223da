// What every map has: streets, closures, labels and choosing from a table. Users' text enters only as text nodes.
const data = JSON.parse(document.getElementById("map-data").textContent);
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name.replace(" ", "-")}`);
const map = L.map("map", { preferCanvas: true, zoomSnap: 0.25, maxZoom: 19, attributionControl: false });
L.control.attribution({ prefix: false }).addAttribution(data.credit).addTo(map);
L.control.scale({ imperial: false }).addTo(map);

function unpack(steps) {
  const points = [];
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    lat += steps[i];
    lon += steps[i + 1];
    points.push([lat / data.stepsPerDegree, lon / data.stepsPerDegree]);
  }
  return points;
}

function span(text, className = "") {
  return Object.assign(document.createElement("span"), { textContent: text, className });
}

function marker(at, className, symbol, size) {
  return L.marker(at, { icon: L.divIcon({ className, html: symbol, iconSize: size }), keyboard: false }).addTo(map);
}

function depotMarker(at, units, className = "") {
  return marker(at, `depot ${className}`, span(units), [Math.max(20, 6 + 8 * `${units}`.length), 20]).setZIndexOffset(100);
}

function drawBackground() {
  const draw = (lines, color, weight) => L.polyline((lines ?? []).map(unpack), { color, weight, interactive: false }).addTo(map);
  draw(data.rivers, "#a9cdea", 9);
  draw(data.streets.minor, "#d2d0c8", 1);
  draw(data.streets.middle, "#bab7ad", 1.5);
  draw(data.streets.major, "#a19d92", 2);
  for (const closure of data.closures) {
    L.circle(closure.at, { radius: closure.radius, color: colour("black"), weight: 1, fillOpacity: 0.15 }).addTo(map);
    marker(closure.at, "closure", "×", 20).bindTooltip(span(`Closed: ${closure.name ?? "road"}`));
  }
}

const labels = [];

function addLabel(owner, content) {
  owner.bindTooltip(content, { permanent: true, className: "label", direction: "top", opacity: 0.95 });
  labels.push(owner.getTooltip());
}

// Gives each label the first side of its marker on which it covers no earlier label and stays on the map.
function arrangeLabels() {
  const sides = { top: [0, -6], bottom: [0, 6], right: [6, 0], left: [-6, 0] };
  const frame = map.getContainer().getBoundingClientRect();
  const taken = [...document.querySelectorAll("#map .hospital, #map .depot")].map((icon) => icon.getBoundingClientRect());
  const overlap = (a, b) =>
    Math.max(0, Math.min(a.right, b.right) - Math.max(a.left, b.left)) *
    Math.max(0, Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top));
  for (const label of labels) {
    const place = (direction) => {
      L.setOptions(label, { direction, offset: sides[direction] });
      label.update();
      const box = label.getElement().getBoundingClientRect();
      const hidden = taken.reduce((sum, other) => sum + overlap(box, other), box.width * box.height - overlap(box, frame));
      return { direction, box, hidden: Math.round(hidden) };
    };
    const best = Object.keys(sides).map(place).reduce((a, b) => (b.hidden < a.hidden ? b : a));
    taken.push(place(best.direction).box);
  }
}

const show = (bounds) => map.fitBounds(bounds, { padding: [60, 60], maxZoom: 16, animate: false });

// Calls `draw` with the key of the button that is pressed, or with null when it is released.
function onChoice(draw) {
  const buttons = document.querySelectorAll("[data-choice]");
  for (const button of buttons) {
    button.addEventListener("click", () => {
      const isChosen = button.getAttribute("aria-pressed") === "false";
      for (const other of buttons) other.setAttribute("aria-pressed", other === button && isChosen);
      draw(isChosen ? button.dataset.choice : null);
      map.getContainer().scrollIntoView({ block: "nearest" });
    });
  }
}

function addTags(label, counts) {
  for (const [triage, count] of Object.entries(counts)) {
    if (count) label.append(span(`${count} ${triage[0].toUpperCase()}`, `tag ${triage.replace(" ", "-")}`));
  }
  return label;
}

map.on("moveend", arrangeLabels);
