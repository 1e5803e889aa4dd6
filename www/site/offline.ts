// The service worker. The page names the rest of the core by its content, so no update can mix old and new, and none
// reloads an open page.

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

const REST = /sojourn-rest-[0-9a-f]+\.js/;

/** A login page or a cut-off download has no end to its script. A host may add what it likes after that. */
const WHOLE_PAGE = /<\/sojourn-lab>.*?sojourn-rest-[0-9a-f]+\.js.*?<\/script>/s;
const WHOLE_REST = /\/thumbnails"\]="[^"]*";/;

async function fetchWhole(address: string): Promise<Response> {
  const response = await fetch(address, { cache: "no-cache" });
  const body = await response.blob();
  const whole = BESIDE.includes(address) ? undefined : REST.test(address) ? WHOLE_REST : WHOLE_PAGE;
  if (!response.ok || (whole && !whole.test(await body.text()))) {
    // Not every host serves index.html under its folder's address.
    if (address === home) return fetchWhole(`${home}index.html`);
    throw new Error(`${address} did not arrive whole.`);
  }
  // The host's policies hold for the kept copy too. Its body is no longer encoded.
  const headers = new Headers(response.headers);
  for (const name of ["content-encoding", "content-length", "vary"]) headers.delete(name);
  return new Response(body, { headers });
}

/** A page is kept only together with its rest. That of the page before stays too, since it may just be opening. */
async function keep(address: string, fresh: Response): Promise<void> {
  const cache = await caches.open(CACHE);
  if (address === home) {
    const restOf = async (page?: Response) => home + (await page?.text())?.match(REST)?.[0];
    const rests = [await restOf(fresh.clone()), await restOf(await cache.match(home))] as const;
    if (!(await cache.match(rests[0]))) await cache.put(rests[0], await fetchWhole(rests[0]));
    for (const { url } of await cache.keys()) if (REST.test(url) && !rests.includes(url)) await cache.delete(url);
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
  if (address === home + address.match(REST)?.[0]) {
    fetching.respondWith(caches.match(address, { cacheName: CACHE }).then((kept) => kept ?? fetch(fetching.request)));
  }
  if (address !== home && !BESIDE.includes(address)) return;
  const fresh = fetchWhole(address);
  fetching.waitUntil(fresh.then((response) => keep(address, response.clone())).catch(() => {}));
  fetching.respondWith(newestInTime(address, fresh, fetching.request));
});

export {};
