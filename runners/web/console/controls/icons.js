// Line icons on a grid of 24.

import { svg } from "../../shared/dom.js";

const ring = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const PATHS = {
  overview: "M4 4h16v6H4zM4 14h6v6H4zM14 14h6v6h-6z",
  map: "M3 6.5l6-2.5l6 2.5l6-2.5v13.5l-6 2.5l-6-2.5l-6 2.5zM9 4v13.5M15 6.5V20",
  patients: `${ring(12, 7.5, 3.5)}M5 20c0-8 14-8 14 0z`,
  hospitals: "M4 4h16v16H4zM9 8v8M15 8v8M9 12h6",
  units: `M5 17H2V6h13l3 5l4 1.5V17h-3M9 17h6M8.5 9v4M6.5 11h4${ring(7, 17.5, 2)}${ring(17, 17.5, 2)}`,
  supply: "M4 7.5L12 3l8 4.5v9L12 21l-8-4.5zM4 7.5l8 4.5l8-4.5M12 12v9",
  arrivals: "M4 4v16h16M7 16h4v-5h4V6h5",
  forecast: "M3 17l5-6l4 3l8-9M15 5h5v5M3 21h18",
  schedule: "M4 6h8M8 12h10M13 18h7",
  preparedness: ring(12, 12, 9) + ring(12, 12, 5) + ring(12, 12, 1),
  messages: "M4 8h15l-4-4M20 16H5l4 4",
  files: "M6 3h8l5 5v13H6zM14 3v5h5M9.5 13h6M9.5 17h6",
  access: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h3v3h3v3M14 20h1M20 14v-1",
  incident: "M6 21V4h13l-3 4.5l3 4.5H6",
  play: "M8 5l11 7l-11 7z",
  pause: "M9 5v14M15 5v14",
  replay: "M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 4v4.5h4.5M12 8v4.5l3 1.5",
  close: "M6 6l12 12M18 6L6 18",
  add: "M12 5v14M5 12h14",
  closure: `${ring(12, 12, 9)}M7.5 12h9`,
  fit: "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
  critical: "M8 3h8l5 5v8l-5 5H8l-5-5V8zM12 7.5v5.5M12 16.5v.1",
  warning: "M12 3.5L22 20H2zM12 10v4M12 17v.1",
  pending: `${ring(12, 12, 9)}M12 7v5l3 2`,
  done: "M4.5 12.5l5 5l10-11",
};

export const icon = (name) =>
  svg("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": true }, svg("path", { d: PATHS[name] }));
