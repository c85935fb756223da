// Draws the report's map. Users' text enters the page only as text nodes.
(() => {
  const data = JSON.parse(document.getElementById("map-data").textContent);
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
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

  function drawBackground() {
    const draw = (lines, color, weight) => L.polyline((lines ?? []).map(unpack), { color, weight, interactive: false }).addTo(map);
    draw(data.rivers, "#a9cdea", 9);
    draw(data.streets.minor, "#d2d0c8", 1);
    draw(data.streets.middle, "#bab7ad", 1.5);
    draw(data.streets.major, "#a19d92", 2);
  }

  // Wider for the less urgent, which lie beneath, so that routes along one street all stay visible.
  const WIDTHS = { green: 9, yellow: 6, red: 3 };

  function drawTrips(trips, layer) {
    layer.clearLayers();
    for (const trip of trips.filter((each) => each.approach)) {
      L.polyline(unpack(trip.approach), { color: colour("blue"), weight: 2, opacity: 0.55, interactive: false }).addTo(layer);
    }
    for (const trip of trips) {
      const style = { color: colour(trip.triage), weight: WIDTHS[trip.triage], interactive: false };
      const dashes = trip.straight ? { dashArray: "8 6", lineCap: "butt" } : {};
      L.polyline(unpack(trip.onward), { ...style, ...dashes }).addTo(layer);
    }
  }

  // Patients at one site, or close together with none, share a label.
  function scenes() {
    const groups = [];
    for (const patient of data.patients) {
      const belongs = (group) => group[0].site === patient.site && L.latLng(group[0].at).distanceTo(patient.at) < 400;
      (groups.find(belongs) ?? groups[groups.push([]) - 1]).push(patient);
    }
    return groups;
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
    const taken = [...document.querySelectorAll("#map .hospital")].map((icon) => icon.getBoundingClientRect());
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

  function drawPatients() {
    for (const patient of data.patients) {
      const style = { radius: 6, color: "#fff", weight: 1.5, fillColor: colour(patient.triage), fillOpacity: 1, pane: "patients" };
      L.circleMarker(patient.at, style).bindTooltip(span(`${patient.id}, ${patient.triage}`)).addTo(map);
    }
    for (const group of scenes().filter((each) => each.length > 1 || each[0].site)) {
      const label = span(group[0].site ?? "Scene");
      for (const triage of ["red", "yellow", "green", "black"]) {
        const count = group.filter((patient) => patient.triage === triage).length;
        if (count) label.append(span(`${count} ${triage[0].toUpperCase()}`, `tag ${triage}`));
      }
      addLabel(marker(L.latLngBounds(group.map((patient) => patient.at)).getCenter(), "", "", 0), label);
    }
  }

  function drawPlaces() {
    for (const closure of data.closures) {
      L.circle(closure.at, { radius: closure.radius, color: colour("black"), weight: 1, fillOpacity: 0.15 }).addTo(map);
      marker(closure.at, "closure", "×", 20).bindTooltip(span(`Closed: ${closure.name ?? "road"}`));
    }
    for (const station of data.stations) {
      marker(station.at, "station", "", 12).bindTooltip(span(station.vehicles.join(", ")));
    }
    for (const hospital of data.hospitals) {
      const icon = marker(hospital.at, hospital.load ? "hospital" : "hospital idle", "H", 20).setZIndexOffset(100);
      if (hospital.load) addLabel(icon, span(`${hospital.name} · ${hospital.load}`));
      else icon.bindTooltip(span(hospital.name));
    }
  }

  const used = [...data.patients, ...data.hospitals.filter((hospital) => hospital.load)];
  const overview = L.latLngBounds(used.map((place) => place.at));
  const show = (bounds) => map.fitBounds(bounds, { padding: [60, 60], maxZoom: 16, animate: false });
  const carried = data.trips.filter((trip) => trip.approach);
  const everyTrip = carried.length ? carried : data.trips;
  const tripLayer = L.featureGroup().addTo(map);

  function choose(button) {
    const isChosen = button.getAttribute("aria-pressed") === "false";
    for (const other of document.querySelectorAll("[data-patient]")) other.setAttribute("aria-pressed", other === button && isChosen);
    const id = button.dataset.patient;
    drawTrips(isChosen ? data.trips.filter((trip) => trip.patient === id) : everyTrip, tripLayer);
    show(isChosen ? tripLayer.getBounds().extend(data.patients.find((patient) => patient.id === id).at) : overview);
    map.getContainer().scrollIntoView({ block: "nearest" });
  }

  map.createPane("patients").style.zIndex = 450;
  show(overview);
  drawBackground();
  drawTrips(everyTrip, tripLayer);
  drawPatients();
  drawPlaces();
  arrangeLabels();
  map.on("moveend", arrangeLabels);
  for (const button of document.querySelectorAll("[data-patient]")) button.addEventListener("click", () => choose(button));
})();
