// QR codes, which the server works out.

import { post } from "../../shared/api.js";
import { svg } from "../../shared/dom.js";

const MARGIN = 4;

function drawn(rows, label) {
  const runs = rows.flatMap((row, y) => [...row.matchAll(/1+/g)].map((run) => `M${run.index} ${y}.5h${run[0].length}`));
  const side = rows.length + 2 * MARGIN;
  const frame = { viewBox: `${-MARGIN} ${-MARGIN} ${side} ${side}`, role: "img", "aria-label": label };
  return svg("svg.code", frame, svg("path", { d: runs.join("") }));
}

export async function codes(texts, label = (text) => `QR code of ${text}`) {
  return (await post("/api/codes", texts)).map((rows, number) => drawn(rows, label(texts[number])));
}
