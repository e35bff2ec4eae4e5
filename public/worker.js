// Starts the worker on the compiled wasm module that the page sends first.

// The page hears of an error, but not of a trap inside a promise.
self.addEventListener('unhandledrejection', (event) => reportError(event.reason));

self.onmessage = async (/** @type {MessageEvent<WebAssembly.Module>} */ message) => {
  /** @type {{ default: (source: { module_or_path: WebAssembly.Module }) => Promise<unknown> }} */
  const app = await import(new URL('app.js', self.location.href).href);
  await app.default({ module_or_path: message.data });
};
