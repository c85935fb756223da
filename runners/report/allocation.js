// Draws an allocation's depots, sites and routes.

const routeLayer = L.featureGroup().addTo(map);
const mostUnits = Math.max(1, ...data.routes.map((route) => route.units));

function drawRoutes(routes) {
  routeLayer.clearLayers();
  for (const route of routes) {
    const style = { color: colour("blue"), weight: 2.5 + (4 * route.units) / mostUnits, opacity: 0.7, interactive: false };
    const dashes = route.straight ? { dashArray: "8 6", lineCap: "butt" } : {};
    L.polyline(unpack(route.line), { ...style, ...dashes }).addTo(routeLayer);
  }
}

const senders = data.depots.filter((depot) => depot.units);
const overview = L.latLngBounds([...data.sites, ...senders].map((place) => place.at));
show(overview);
drawBackground();
drawRoutes(data.routes);
for (const site of data.sites) addLabel(marker(site.at, "site", "", 16).setZIndexOffset(200), addTags(span(site.name), site.counts));
for (const depot of data.depots) {
  const icon = depot.units ? depotMarker(depot.at, depot.units) : marker(depot.at, "station small", "", 7);
  if (depot.units && senders.length <= 12) addLabel(icon, span(depot.name));
  else icon.bindTooltip(span(depot.name));
}
arrangeLabels();
onChoice((depot) => {
  drawRoutes(data.routes.filter((route) => depot === null || route.depot === depot));
  show(depot === null ? overview : routeLayer.getBounds());
});
