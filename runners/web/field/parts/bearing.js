// How far away something is, and which way.

const WINDS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

export const lengthWords = (metres) =>
  metres < 950 ? `${Math.round(metres / 10) * 10} m` : `${(metres / 1000).toFixed(1)} km`;

/** "40 m north-east", or "" without both positions. */
export function bearingWords(fix, point) {
  if (!fix || !point) return "";
  const metres = L.latLng(fix.lat, fix.lon).distanceTo(point);
  const east = (point[1] - fix.lon) * Math.cos((fix.lat * Math.PI) / 180);
  const wind = WINDS.at(Math.round(Math.atan2(east, point[0] - fix.lat) / (Math.PI / 4)));
  return metres < Math.max(10, fix.accuracy_m) ? "close by" : `${lengthWords(metres)} ${wind}`;
}
