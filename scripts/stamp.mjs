// Writes the list of a built site's files into its service worker: `node stamp.mjs dist`.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const SERVICE_WORKER = 'service-worker.js';

/**
 * @param {string | Buffer} content
 * @returns {string}
 */
function digest(content) {
  return createHash('sha256').update(content).digest('base64');
}

/**
 * @param {string} site
 * @returns {void}
 */
export function stamp(site) {
  const names = fs
    .readdirSync(site, { recursive: true, encoding: 'utf8' })
    .filter((name) => name !== SERVICE_WORKER && fs.statSync(path.join(site, name)).isFile())
    .sort();
  const files = Object.fromEntries(
    names.map((name) => [name.replaceAll(path.sep, '/'), `sha256-${digest(fs.readFileSync(path.join(site, name)))}`]),
  );
  const release = JSON.stringify({ name: digest(JSON.stringify(files)), files });
  const target = path.join(site, SERVICE_WORKER);
  const source = fs.readFileSync(target, 'utf8');
  const slot = /\/\* stamp \*\/ .*;/;
  if (!slot.test(source)) throw new Error(`${target} has no place for the stamp`);
  fs.writeFileSync(target, source.replace(slot, `/* stamp */ ${release};`));
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) stamp(process.argv[2]);
