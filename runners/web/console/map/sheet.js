// A canvas that lies on the map. It is larger than the view, so panning moves it and draws nothing.

import { h } from "../../shared/dom.js";
import { flat } from "../../shared/streets.js";

const OVERHANG = 0.15;

/** `draw(pen, place)` paints it; `place` turns a result of `flat` into pixels. Gives the function that repaints. */
export function sheet(map, draw) {
  const canvas = h("canvas");
  const pen = canvas.getContext("2d");
  const overlay = L.svgOverlay(canvas, map.getBounds()).addTo(map);
  let place = null;

  function repaint() {
    if (!place) return;
    pen.resetTransform();
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(pen, { lineCap: "round", lineJoin: "round", globalAlpha: 1 });
    draw(pen, place);
  }

  function cover() {
    const [view, scale] = [map.getPixelBounds(), 2 ** map.getZoom()];
    const margin = view.getSize().multiplyBy(OVERHANG).round();
    const [from, to] = [view.min.subtract(margin), view.max.add(margin)];
    const [width, height] = [to.x - from.x, to.y - from.y];
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    overlay.setBounds(L.latLngBounds(map.unproject(from), map.unproject(to)));
    place = ({ x, y }) => ({ x: x * scale - from.x, y: y * scale - from.y });
    repaint();
  }

  map.on("moveend", cover);
  cover();
  return repaint;
}

const flattened = new WeakMap();

/** As `flat`, once for each point of the picture. */
export function flatOnce(point) {
  if (!flattened.has(point)) flattened.set(point, flat(point));
  return flattened.get(point);
}
