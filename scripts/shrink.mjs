// Makes a built site smaller and quicker to start: `node shrink.mjs dist`.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

import { namedInOrder } from './order-functions.mjs';

const FEATURES = ['--enable-bulk-memory', '--enable-nontrapping-float-to-int', '--enable-simd'];
const OPTIMISATION = [
  // Stream adapters that a dependency of Leptos exports, and that nothing calls.
  '--remove-exports=*intounderlying*',
  '--strip-producers',
  '--low-memory-unused',
  '--zero-filled-memory',
  // These would trade repeated code, which gzip packs well, for shorter code that it does not.
  '--skip-pass=merge-similar-functions',
  '--skip-pass=local-cse',
  '--one-caller-inline-max-function-size=100',
  '--flatten',
  '--rereloop',
  '-Oz',
  '-Oz',
];

/**
 * @param {string} file
 * @returns {void}
 */
function shrinkWasm(file) {
  const rewrite = (/** @type {string[]} */ options) =>
    execFileSync('wasm-opt', [...FEATURES, ...options, file, '--output', file], { stdio: 'inherit' });
  rewrite(OPTIMISATION);
  fs.writeFileSync(file, namedInOrder(fs.readFileSync(file)));
  rewrite(['--reorder-functions-by-name', '--optimize-level=2', '--shrink-level=2']);
}

/**
 * @param {string} site
 * @returns {void}
 */
function joinStyleSheets(site) {
  const pageFile = path.join(site, 'index.html');
  /** @type {string[]} */
  const sheets = [];
  const page = fs.readFileSync(pageFile, 'utf8').replace(/\s*<link rel="stylesheet" href="([^"]+)"[^>]*>/g, (link, name) => {
    sheets.push(fs.readFileSync(path.join(site, name), 'utf8'));
    fs.rmSync(path.join(site, name));
    return sheets.length === 1 ? link.replace(name, 'style.css') : '';
  });
  if (sheets.length === 0) throw new Error(`${pageFile} links to no style sheet`);
  fs.writeFileSync(path.join(site, 'style.css'), sheets.join('\n'));
  fs.writeFileSync(pageFile, page);
}

const site = process.argv[2];
shrinkWasm(path.join(site, 'app_bg.wasm'));
joinStyleSheets(site);
