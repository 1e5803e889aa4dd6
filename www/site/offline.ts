// The service worker. The page is a single file, so no update can mix old and new, and none reloads an open page.

interface Lasting extends Event {
  waitUntil(work: Promise<unknown>): void;
}

interface Fetching extends Lasting {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  registration: { scope: string };
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
};
const home = worker.registration.scope;
/** Named by its place, so that two copies of Sojourn on one host keep apart. */
const CACHE = `sojourn ${home}`;
const BESIDE = ["sojourn.webmanifest", "icon-192.png", "icon-512.png"].map((file) => home + file);
/** On a network slower than this the kept copy is shown, and the new one is there next time. */
const PATIENCE_MS = 2000;

/** Fetches a file, and keeps it if it is whole. A login page or a cut-off download never replaces the product. */
async function refresh(address: string): Promise<Response> {
  const response = await fetch(address, { cache: "no-cache" });
  const body = await response.blob();
  const isWhole = response.ok && (address !== home || /<\/sojourn-lab>.*<\/script><\/body>/s.test(await body.text()));
  if (!isWhole) throw new Error(`${address} did not arrive whole.`);
  const fresh = new Response(body, {
    headers: { "content-type": response.headers.get("content-type") ?? "text/html" },
  });
  await caches
    .open(CACHE)
    .then((cache) => cache.put(address, fresh.clone()))
    .catch(() => {});
  return fresh;
}

async function newestInTime(address: string, fresh: Promise<Response>, request: Request): Promise<Response> {
  const kept = await caches.match(address, { cacheName: CACHE });
  if (!kept) return fresh.catch(() => fetch(request));
  return Promise.race([fresh.catch(() => kept), new Promise<Response>((done) => setTimeout(done, PATIENCE_MS, kept))]);
}

self.addEventListener("install", (event) =>
  (event as Lasting).waitUntil(Promise.all([home, ...BESIDE].map(refresh)).then(() => worker.skipWaiting())),
);
self.addEventListener("activate", (event) => (event as Lasting).waitUntil(worker.clients.claim()));
self.addEventListener("fetch", (event) => {
  const fetching = event as Fetching;
  const address = fetching.request.url.replace(/[?#].*/, "").replace(/\/index\.html$/, "/");
  if (address !== home && !BESIDE.includes(address)) return;
  const fresh = refresh(address);
  fetching.waitUntil(fresh.catch(() => {}));
  fetching.respondWith(newestInTime(address, fresh, fetching.request));
});

export {};
