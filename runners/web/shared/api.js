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

/** Gives the response, or throws a `Refusal`. `json` is sent as JSON, `body` as it is. */
export async function request(method, path, { query = {}, json, body, signal } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined);
  const search = new URLSearchParams(given.flatMap(([name, value]) => [value].flat().map((each) => [name, each])));
  const headers = { Authorization: `Bearer ${token() ?? ""}` };
  if (json !== undefined) headers["Content-Type"] = "application/json";
  let response;
  try {
    const content = json === undefined ? body : JSON.stringify(json);
    response = await fetch(`${path}${`${search}` && "?"}${search}`, { method, headers, body: content, signal });
  } catch {
    throw new Refusal("The server cannot be reached.");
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
  const { receipts } = await post(pathOf(incident, "reports"), { reports: submissions });
  const refused = receipts.find((each) => each.outcome === "refused");
  if (refused) throw new Refusal(refused.cause, refused.status, { receipts });
  return receipts.map((each) => each.id);
}
