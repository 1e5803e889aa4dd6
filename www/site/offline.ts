// The service worker. The page names its assets by their content, so no update can mix old and new, and none reloads an
// open page.

/** A service worker's event that can be kept alive. */
interface Lasting extends Event {
  waitUntil(work: Promise<unknown>): void;
}

/** A service worker's fetch event. */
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

/** Each name holds the start of its file's SHA-256. */
const ASSETS = /sojourn-[a-z]+-([0-9a-f]{12})\.(?:wasm|json)/g;

/** A login page or a cut-off download has no end to its script. A host may add what it likes after that. */
const WHOLE_PAGE = /<\/sojourn-lab>.*?sojourn-core-[0-9a-f]{12}\.wasm.*?<\/script>/s;

async function isWhole(address: string, body: Blob): Promise<boolean> {
  const [found] = address.matchAll(ASSETS);
  if (!found) return BESIDE.includes(address) || WHOLE_PAGE.test(await body.text());
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", await body.arrayBuffer()), 0, 6);
  return found[1] === Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function fetchWhole(address: string): Promise<Response> {
  const response = await fetch(address, { cache: "no-cache" });
  const body = await response.blob();
  if (!response.ok || !(await isWhole(address, body))) {
    // Not every host serves index.html under its folder's address.
    if (address === home) return fetchWhole(`${home}index.html`);
    throw new Error(`${address} did not arrive whole.`);
  }
  // The host's policies hold for the kept copy too. Its body is no longer encoded.
  const headers = new Headers(response.headers);
  for (const name of ["content-encoding", "content-length", "vary"]) headers.delete(name);
  return new Response(body, { headers });
}

/** A page is kept only together with its assets. Those of the page before stay too, since it may just be opening. */
async function keep(address: string, fresh: Response): Promise<void> {
  const cache = await caches.open(CACHE);
  if (address === home) {
    const assetsOf = async (page?: Response) => ((await page?.text())?.match(ASSETS) ?? []).map((file) => home + file);
    const [own, before] = [await assetsOf(fresh.clone()), await assetsOf(await cache.match(home))];
    for (const file of own) if (!(await cache.match(file))) await cache.put(file, await fetchWhole(file));
    const wanted = [home, ...BESIDE, ...own, ...before];
    for (const { url } of await cache.keys()) if (!wanted.includes(url)) await cache.delete(url);
  }
  await cache.put(address, fresh);
}

async function newestInTime(address: string, fresh: Promise<Response>, request: Request): Promise<Response> {
  const kept = await caches.match(address, { cacheName: CACHE });
  if (!kept) return fresh.catch(() => fetch(request));
  return Promise.race([fresh.catch(() => kept), new Promise<Response>((done) => setTimeout(done, PATIENCE_MS, kept))]);
}

self.addEventListener("install", (event) =>
  (event as Lasting).waitUntil(
    Promise.all([home, ...BESIDE].map(async (address) => keep(address, await fetchWhole(address)))).then(() =>
      worker.skipWaiting(),
    ),
  ),
);
self.addEventListener("activate", (event) => (event as Lasting).waitUntil(worker.clients.claim()));
self.addEventListener("fetch", (event) => {
  const fetching = event as Fetching;
  const address = fetching.request.url.replace(/[?#].*/, "").replace(/\/index\.html$/, "/");
  if (address === home + address.match(ASSETS)?.[0]) {
    fetching.respondWith(caches.match(address, { cacheName: CACHE }).then((kept) => kept ?? fetch(fetching.request)));
  }
  if (address !== home && !BESIDE.includes(address)) return;
  const fresh = fetchWhole(address);
  fetching.waitUntil(fresh.then((response) => keep(address, response.clone())).catch(() => {}));
  fetching.respondWith(newestInTime(address, fresh, fetching.request));
});

export {};
