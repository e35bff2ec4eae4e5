// A static file server for localhost: `node serve.mjs dist 8080`.
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

/** @type {Record<string, string>} */
const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
};

/**
 * Serves the folder `site` at the URL path `base`. Port 0 takes any free one.
 * @param {string} site
 * @param {number} port
 * @param {string} base
 * @returns {Promise<http.Server>}
 */
export function serve(site, port, base = '/') {
  const server = http.createServer(async (request, response) => {
    try {
      // Parsing resolves every "..", so the path cannot leave the folder.
      const { pathname } = new URL(request.url ?? '/', 'http://localhost');
      if (!pathname.startsWith(base)) throw new Error('outside the site');
      const name = pathname.slice(base.length) || 'index.html';
      const content = await fs.readFile(path.join(site, name));
      response.writeHead(200, { 'Content-Type': TYPES[path.extname(name)] ?? 'application/octet-stream', 'Cache-Control': 'no-store' });
      response.end(content);
    } catch {
      response.writeHead(404).end('Not found');
    }
  });
  return new Promise((resolve, reject) => server.once('error', reject).listen(port, '127.0.0.1', () => resolve(server)));
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const port = Number(process.argv[3]);
  try {
    await serve(process.argv[2], port);
    console.log(`Baudwerk is at http://localhost:${port}/ (Ctrl+C stops it)`);
  } catch (error) {
    console.error(`Cannot serve on port ${port}. Try another: make run PORT=${port + 1}\n${String(error)}`);
    process.exitCode = 1;
  }
}
