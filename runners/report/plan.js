// Draws a transport plan's patients, hospitals and trips.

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

function drawPatients() {
  for (const patient of data.patients) {
    const style = { radius: 6, color: "#fff", weight: 1.5, fillColor: colour(patient.triage), fillOpacity: 1, pane: "patients" };
    L.circleMarker(patient.at, style).bindTooltip(span(`${patient.id}, ${patient.triage}`)).addTo(map);
  }
  for (const group of scenes().filter((each) => each.length > 1 || each[0].site)) {
    const counts = { red: 0, yellow: 0, green: 0, black: 0, expectant: 0, "not breathing": 0, untriaged: 0 };
    for (const patient of group) counts[patient.triage] += 1;
    const label = addTags(span(group[0].site ?? "Scene"), counts);
    addLabel(marker(L.latLngBounds(group.map((patient) => patient.at)).getCenter(), "", "", 0), label);
  }
}

function drawPlaces() {
  for (const station of data.stations) {
    marker(station.at, "station", "", 12).bindTooltip(span(station.vehicles.join(", ")));
  }
  for (const hospital of data.hospitals) {
    const icon = marker(hospital.at, hospital.load ? "hospital" : "hospital idle", "H", 20).setZIndexOffset(100);
    const label = span(hospital.load ? `${hospital.name} · ${hospital.load}` : hospital.name);
    if (hospital.isLabelled) addLabel(icon, label);
    else icon.bindTooltip(label);
  }
}

const used = [...data.patients, ...data.hospitals.filter((hospital) => hospital.isLabelled)];
const overview = L.latLngBounds(used.map((place) => place.at));
const carried = data.trips.filter((trip) => trip.approach);
const everyTrip = carried.length ? carried : data.trips;
const tripLayer = L.featureGroup().addTo(map);

map.createPane("patients").style.zIndex = 450;
show(overview);
drawBackground();
drawTrips(everyTrip, tripLayer);
drawPatients();
drawPlaces();
arrangeLabels();
onChoice((id) => {
  drawTrips(id === null ? everyTrip : data.trips.filter((trip) => trip.patient === id), tripLayer);
  show(id === null ? overview : tripLayer.getBounds().extend(data.patients.find((patient) => patient.id === id).at));
});
