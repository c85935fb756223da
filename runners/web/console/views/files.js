// Files in, files out, and paper.

import { action, command } from "../controls/buttons.js";
import { card, offer, offers, view } from "../controls/parts.js";
import { complain } from "../controls/toasts.js";
import { hasFuture } from "../forecast.js";
import { exportIncident } from "../orders/exports.js";
import { loadMap, loadTable } from "../orders/imports.js";
import { printAfterAction } from "../paper/after-action.js";
import { printCasualties } from "../paper/casualties.js";
import { printFallback } from "../paper/fallback.js";
import { printOrders } from "../paper/orders.js";
import { printTags } from "../paper/tags.js";
import { isCommander, mayCommand } from "../state.js";

function draw() {
  const loading = offers(
    offer(command("Load a road map", loadMap), "OpenStreetMap or GraphML. Without one, times are estimates."),
    offer(command("Load a table", loadTable), "Patients, hospitals, depots, vehicles or requests, with a preview."),
  );
  const printing = offers(
    offer(action("Order sheets", printOrders), "A page for each crew, hospital or depot."),
    offer(
      hasFuture() && action("Fallback lists", () => printFallback().catch(complain)),
      "A page for each site: where to send whom if its link goes down.",
    ),
    offer(action("Casualty list", printCasualties), "Everybody, by urgency, with where they are."),
    offer(
      action("After-action report", () => printAfterAction().catch(complain)),
      "Times by colour, hospitals, vehicles, supply and the commander's decisions.",
    ),
    offer(isCommander() && action("QR tags", printTags), "Numbered tags for the field app to scan."),
  );
  const exporting = offer(action("Export", exportIncident), "For spreadsheets, GIS, TAK and hospital systems.");
  return [
    mayCommand() && card("Load", null, loading),
    card("Print", null, printing),
    card("Save", null, offers(exporting)),
  ];
}

export const filesView = () => view(draw);
