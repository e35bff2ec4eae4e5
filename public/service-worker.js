// Keeps one whole release in the cache, and serves it whether or not there is a network.

/**
 * Filled in by scripts/stamp.mjs: the release's name, and each file's integrity hash.
 * A development build has none, and so is never cached.
 * @type {{ name: string, files: Record<string, string> } | null}
 */
const RELEASE = /* stamp */ null;

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
// Several copies of the site may share one origin.
const cachePrefix = `baudwerk ${worker.registration.scope} `;

/**
 * The hashes make a half-uploaded release fail to install, rather than be kept broken.
 * @param {string} cacheName
 * @param {Record<string, string>} files
 * @returns {Promise<void>}
 */
async function store(cacheName, files) {
  const requests = Object.entries(files).map(([path, hash]) =>
    // Some hosts add to HTML on the way, and some redirect index.html to its folder.
    path === 'index.html' ? new Request('./', { cache: 'reload' }) : new Request(path, { cache: 'reload', integrity: hash }),
  );
  await (await caches.open(cacheName)).addAll(requests);
}

/**
 * @param {string} cacheName
 * @returns {Promise<void>}
 */
async function takeOver(cacheName) {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(cachePrefix) && name !== cacheName);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {string} cacheName
 * @param {Request} request
 * @returns {Promise<Response>}
 */
async function respond(cacheName, request) {
  const url = request.url.replace(/[?#].*/, '').replace(/index\.html$/, '');
  return (await caches.match(url, { cacheName, ignoreVary: true })) ?? fetch(request);
}

/**
 * @param {typeof RELEASE} release
 * @returns {void}
 */
function serve(release) {
  if (!release) return;
  const cacheName = cachePrefix + release.name;
  worker.addEventListener('install', (event) => event.waitUntil(store(cacheName, release.files)));
  worker.addEventListener('activate', (event) => event.waitUntil(takeOver(cacheName)));
  worker.addEventListener('fetch', (event) => {
    if (event.request.method === 'GET') event.respondWith(respond(cacheName, event.request));
  });
}

serve(RELEASE);

// A new release waits until a page says that its user has accepted it.
worker.addEventListener('message', (event) => {
  if (event.data === 'activate') event.waitUntil(worker.skipWaiting());
});
