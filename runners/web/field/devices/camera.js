// Reads a QR code or barcode with the camera.

import { call, token } from "../../shared/api.js";
import { fill, h, setText } from "../../shared/dom.js";
import { readCodes } from "../codes/read.js";
import { openDialog } from "../parts/dialog.js";
import { blip } from "./signal.js";

const [WIDEST, PAUSE_MS, ASK_MS] = [800, 100, 1500];
const AIM = "Point the camera at the code.";
const CAUSES = {
  NotAllowedError: "The camera is not allowed. Allow it in the browser's settings for this site, or type the code.",
  NotFoundError: "This device has no camera. Type the code.",
};

function greyFrame(video) {
  const scale = Math.min(1, WIDEST / Math.max(video.videoWidth, video.videoHeight));
  const [width, height] = [video.videoWidth, video.videoHeight].map((side) => Math.round(side * scale));
  const pen = h("canvas", { width, height }).getContext("2d", { willReadFrequently: true });
  pen.drawImage(video, 0, 0, width, height);
  const { data } = pen.getImageData(0, 0, width, height);
  const shade = (_, n) => (data[4 * n] + 2 * data[4 * n + 1] + data[4 * n + 2]) / 4;
  return { width, height, pixels: new Uint8Array(width * height).map(shade) };
}

/** The server knows more kinds of code. It is asked now and then, and never waited for. */
function ownReader() {
  let [asked, told] = [Date.now(), []];
  return (video) => {
    const frame = greyFrame(video);
    const texts = readCodes(frame);
    if (!texts.length && token() && Date.now() - asked > ASK_MS) {
      asked = Date.now();
      const options = { query: { width: frame.width }, body: frame.pixels, signal: AbortSignal.timeout(ASK_MS) };
      call("POST", "/api/scan", options).then((found) => (told = found), () => (told = []));
    }
    return texts.length ? texts : told.splice(0);
  };
}

async function reader() {
  const formats = (await globalThis.BarcodeDetector?.getSupportedFormats()) ?? [];
  if (!formats.includes("qr_code")) return ownReader();
  const detector = new BarcodeDetector({ formats });
  return async (video) => (await detector.detect(video)).map((code) => code.rawValue);
}

function lightButton(track) {
  const onclick = () => {
    const torch = button.ariaPressed !== "true";
    track.applyConstraints({ advanced: [{ torch }] }).then(() => (button.ariaPressed = torch), console.warn);
  };
  const button = h("button", { type: "button", "aria-pressed": false, onclick }, "Light");
  return track.getCapabilities?.().torch && button;
}

/** Looks until there is exactly one code in view, since with two nobody knows which patient is meant. */
async function watch(dialog, video, status, onEach) {
  const [read, taken] = [await reader(), new Set()];
  let hint = AIM;
  while (dialog.open) {
    try {
      const texts = new Set(video.videoWidth ? await read(video) : []);
      const text = dialog.open && texts.size === 1 && [...texts][0];
      if (text && !onEach) return text;
      if (text && !taken.has(text)) {
        taken.add(text);
        hint = onEach(text);
        blip();
      }
      setText(status, texts.size > 1 ? `${texts.size} codes are in view. Move closer to one.` : hint);
    } catch (error) {
      setText(status, error.message);
    }
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
  }
  return null;
}

/** Gives the code's text, or null if the user gives up. With `onEach`, which gives words to show, it goes on. */
export async function scanCode(onEach) {
  const video = Object.assign(h("video", { playsinline: true, autoplay: true }), { muted: true });
  const [status, controls] = [h("p", { role: "status" }, AIM), h("div.buttons")];
  const dialog = openDialog("Scan a code", h("div.viewfinder", video), status, controls);
  let stream;
  try {
    stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: 1280 } });
  } catch (error) {
    video.parentElement.remove();
    status.className = "problem";
    const cause = CAUSES[error.name] ?? "The camera cannot be started. Type the code.";
    setText(status, isSecureContext ? cause : "The camera needs HTTPS. Type the code.");
    return null;
  }
  video.srcObject = stream;
  const done = onEach && h("button.primary.large", { onclick: () => dialog.close() }, "Done");
  fill(controls, lightButton(stream.getVideoTracks()[0]), done);
  const text = await watch(dialog, video, status, onEach);
  for (const track of stream.getTracks()) track.stop();
  dialog.close();
  if (text) blip();
  return text;
}
