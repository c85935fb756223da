// Line icons. Each stands beside a word or under a label.

import { svg } from "../../shared/dom.js";

const PATHS = {
  back: "M19 12H5m6-6-6 6 6 6",
  bed: "M3 6v13m0-4h18v4m0-4v-3a3 3 0 0 0-3-3h-7v6M7 10.5v1",
  chart: "M8 5H5v16h14V5h-3M8 3h8v4H8zM8 12h8m-8 4h5",
  check: "m4 13 5 5L20 7",
  chip: "M5 9.5a5 5 0 0 1 0 5M9.5 7a10 10 0 0 1 0 10M14 4.5a15 15 0 0 1 0 15",
  cross: "m6 6 12 12M18 6 6 18",
  device: "M7 2h10a1 1 0 0 1 1 1v18a1 1 0 0 1-1 1H7a1 1 0 0 1-1-1V3a1 1 0 0 1 1-1zM11 18h2",
  flag: "M5 21V4h13l-3 4.5 3 4.5H5",
  minus: "M5 12h14",
  orders: "M3 11 21 3l-8 18-2-8z",
  outbox: "M4 14v6h16v-6M12 15V4M7 9l5-5 5 5",
  pin: "M12 21c4-4.5 7-8 7-11.5a7 7 0 0 0-14 0C5 13 8 16.5 12 21zM12 9v1",
  plus: "M5 12h14M12 5v14",
  scan: "M3 8V4h4m10 0h4v4m0 8v4h-4M7 20H3v-4M7 9v6m3.3-6v6m3.4-6v6M17 9v6",
  steps: "M9 6h11M9 12h11M9 18h11M4 6h.5M4 12h.5M4 18h.5",
  tag: "M3 3h8l10 10-8 8L3 11zM7.5 7.5h.1",
  vehicle: "M5 17H2V6h13v3h4l3 4v4h-3M9 17h6M7 15a2 2 0 1 0 .1 0M17 15a2 2 0 1 0 .1 0M8.5 8.5v4m-2-2h4",
  warning: "M12 3 2 20h20zM12 10v4m0 3v.1",
};

export const icon = (name) =>
  svg("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: PATHS[name] }));
