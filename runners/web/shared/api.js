// The token, and requests that carry it.

// Each page has its own, so that one browser can hold a console and a field app.
const KEY = `larrey.token.${location.pathname}`;

export class Refusal extends Error {
  /** `status` is 0 if the server was not reached. */
  constructor(message, status = 0, body = {}) {
    super(message);
    Object.assign(this, { status, body, problems: body.problems ?? [] });
  }
}

// A command that is not at the server by the first time is refused there, so that none lands after the page gave up.
const [EXPIRY_MS, COMMAND_MS, READING_MS] = [10_000, 12_000, 60_000];
const TOO_LATE = "The server did not answer in time. Unless it shows by now, this was not done, and will not be.";

/** By how many milliseconds the server's clock is ahead of the device's. The stream keeps it up to date. */
export const serverClock = { lead: null };

export const token = () => localStorage.getItem(KEY);

export function setToken(value) {
  if (value) localStorage.setItem(KEY, value);
  else localStorage.removeItem(KEY);
}

/** Keeps the token of a sign-in link and takes it out of the address. Gives the link's other parameters. */
export function takeLink() {
  const parameters = new URLSearchParams(location.hash.slice(1));
  if (parameters.has("token")) {
    setToken(parameters.get("token"));
    parameters.delete("token");
    history.replaceState(null, "", `${location.pathname}${`${parameters}` && "#"}${parameters}`);
  }
  return parameters;
}

/** Unlike `crypto.randomUUID`, this also works without HTTPS. */
export const newId = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** As in `pathOf("crash", "patients", tag)`. */
export const pathOf = (incident, ...parts) =>
  `/api/incidents/${[incident, ...parts].map(encodeURIComponent).join("/")}`;

/**
 * Gives the response, or throws a `Refusal`. `json` is sent as JSON, `body` as it is. It gives up after `patience`,
 * unless the caller does that with a `signal`, or a file is on its way.
 */
export async function request(method, path, { query = {}, json, body, signal, patience = READING_MS } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined);
  const search = new URLSearchParams(given.flatMap(([name, value]) => [value].flat().map((each) => [name, each])));
  const headers = { Authorization: `Bearer ${token() ?? ""}` };
  if (json !== undefined) headers["Content-Type"] = "application/json";
  const timeout = !signal && !body && new AbortController();
  const timer = timeout && setTimeout(() => timeout.abort(), patience);
  if (timeout && method !== "GET" && serverClock.lead !== null) {
    headers["Larrey-Expires"] = new Date(Date.now() + serverClock.lead + EXPIRY_MS).toISOString();
  }
  signal ??= timeout.signal;
  let response;
  try {
    const content = json === undefined ? body : JSON.stringify(json);
    response = await fetch(`${path}${`${search}` && "?"}${search}`, { method, headers, body: content, signal });
  } catch {
    throw new Refusal(timeout.signal?.aborted && method !== "GET" ? TOO_LATE : "The server cannot be reached.");
  } finally {
    clearTimeout(timer);
  }
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({}));
  throw new Refusal(refusal.detail ?? `The server answered ${response.status}.`, response.status, refusal);
}

export async function call(method, path, options) {
  const response = await request(method, path, options);
  return response.status === 204 ? null : response.json();
}

export const get = (path, query) => call("GET", path, { query });
export const post = (path, json, query) => call("POST", path, { json, query });

/** Sends reports as of now and gives their ids. Throws the first refusal. */
export async function send(incident, ...reports) {
  const submissions = reports.map((report) => ({ id: newId(), report }));
  const options = { json: { reports: submissions }, patience: COMMAND_MS };
  const { receipts } = await call("POST", pathOf(incident, "reports"), options);
  const refused = receipts.find((each) => each.outcome === "refused");
  if (refused) throw new Refusal(refused.cause, refused.status, { receipts });
  return receipts.map((each) => each.id);
}
