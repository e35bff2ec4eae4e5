// The fixtures of every browser test: the built site under a sub-path, a line, and the app.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

import { test as base, expect } from '@playwright/test';

import { serve } from '../../../scripts/serve.mjs';
import { App } from './app.js';
import { launch } from './browser.js';
import { Line } from './line.js';

const DIST = process.env.BAUDWERK_DIST ?? path.join(import.meta.dirname, '../../../dist');
const SUB_PATH = '/some/sub-path/';

export const Q = '01 03 00 00 00 01 84 0A';
export const A = '01 03 02 00 2A 39 9B';

export const test = base.extend({
  adapters: [1, { option: true }],
  browserOptions: [{}, { option: true }],

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  scratch: async ({}, use) => {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'baudwerk-'));
    await use(folder);
    fs.rmSync(folder, { recursive: true, maxRetries: 5 });
  },

  site: async ({ scratch }, use) => {
    const folder = path.join(scratch, 'site');
    fs.cpSync(DIST, folder, { recursive: true });
    const server = await serve(folder, 0, SUB_PATH);
    const origin = `http://127.0.0.1:${server.address().port}`;
    const stop = () => server.close().closeAllConnections();
    await use({ folder, origin, url: origin + SUB_PATH, stop });
    stop();
  },

  lines: async ({ adapters }, use) => {
    const lines = await Promise.all(Array.from({ length: adapters }, () => Line.open()));
    await use(lines);
    lines.forEach((line) => line.close());
  },

  line: ({ lines }, use) => use(lines[0]),

  app: async ({ scratch, site, lines, browserOptions }, use) => {
    const context = await launch(scratch, site.origin, lines.map((line) => line.ptys.app), browserOptions);
    const page = context.pages()[0];
    const app = new App(page, site.url);
    app.errors = [];
    page.on('pageerror', (error) => app.errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && app.errors.push(message.text()));
    await use(app);
    await context.close();
    expect(app.errors).toEqual([]);
  },
});

export { expect };
