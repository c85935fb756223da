// Keeps the app's own files, so that it starts with no connection. It never touches the API.

const [CACHE, PAGE] = ["larrey-field", "/field"];
// The page names files by their full path, and modules name each other by a relative one.
const REFERENCE = /(?:"(?=\/static\/)|(?:from|import) "(?=\.))([^"]+\.\w+)"/g;

/** Follows the references from the page on, so that there is no list of files to fall out of date. */
async function gather(path, files) {
  if (files.has(path)) return;
  files.set(path, null);
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  files.set(path, response);
  const text = await response.clone().text();
  const named = [...text.matchAll(REFERENCE)].map(([, name]) => new URL(name, response.url).pathname);
  await Promise.all(named.map((each) => gather(each, files)));
}

/** Nothing is replaced until all has arrived, since half of a new version would not run. */
async function refresh() {
  const files = new Map();
  await gather(PAGE, files);
  const cache = await caches.open(CACHE);
  await Promise.all([...files].map(([path, response]) => cache.put(path, response)));
}

// The kept file comes first: a link that is nearly dead would hold up every file for minutes.
async function keptOrFetched(request) {
  const options = { cacheName: CACHE, ignoreSearch: true, ignoreVary: true };
  return (await caches.match(request, options)) ?? fetch(request);
}

addEventListener("install", (event) => event.waitUntil(refresh().then(() => skipWaiting())));
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("message", (event) => event.waitUntil(refresh().catch(console.warn)));
addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const isOwn = origin === location.origin && (pathname === PAGE || pathname.startsWith("/static/"));
  if (isOwn) event.respondWith(keptOrFetched(event.request));
});
