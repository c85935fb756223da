// Reads QR codes, Code 128 and Code 39 from a picture, for browsers that cannot, and with no server to ask.

import { readBarcodes } from "./bars.js";
import { inkOf } from "./ink.js";
import { readQrCodes } from "./qr.js";

/** `frame` has a `width`, a `height` and rows of grey `pixels`. Gives the text of each code in it. */
export function readCodes(frame) {
  const ink = inkOf(frame);
  return [...new Set([...readQrCodes(ink), ...readBarcodes(ink)])];
}
