// The device's position.

const [ASK_AFTER_MS, GOOD_FOR_MS] = [10_000, 45_000];
const OPTIONS = { enableHighAccuracy: true, maximumAge: 5000, timeout: ASK_AFTER_MS };

export class Locator {
  /** `{ lat, lon, accuracy_m }`, however old. */
  lastFix = null;
  #fixed = 0;
  #isForbidden = false;

  constructor(onChange) {
    const take = ({ coords }) => {
      const [lat, lon] = [coords.latitude, coords.longitude].map((degrees) => Number(degrees.toFixed(6)));
      this.lastFix = { lat, lon, accuracy_m: Math.round(coords.accuracy) };
      [this.#fixed, this.#isForbidden] = [Date.now(), false];
      onChange();
    };
    const fail = (error) => {
      this.#isForbidden = error.code === error.PERMISSION_DENIED;
      onChange();
    };
    navigator.geolocation?.watchPosition(take, fail, OPTIONS);
    // Some devices say nothing while they stand still, which must not pass for a lost signal.
    const ask = () => navigator.geolocation?.getCurrentPosition(take, fail, OPTIONS);
    setInterval(() => Date.now() - this.#fixed > ASK_AFTER_MS && !this.#isForbidden && ask(), ASK_AFTER_MS);
  }

  /** Null if it is too old to say where a patient lies. */
  get fix() {
    return Date.now() - this.#fixed < GOOD_FOR_MS ? this.lastFix : null;
  }

  get words() {
    if (this.fix) return `GPS ±${this.fix.accuracy_m} m`;
    if (!isSecureContext) return "No GPS without HTTPS";
    return this.#isForbidden ? "GPS is not allowed" : "No GPS signal";
  }
}
