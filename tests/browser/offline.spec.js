import fs from 'node:fs';
import path from 'node:path';

import { stamp } from '../../scripts/stamp.mjs';
import { expect, test } from './bench/index.js';

test('after one visit, a reload connects and reads with the server stopped', async ({ app, site, line }) => {
  await line.startPymodbus();
  await app.open('#/modbus?count=2');
  await expect(app.page.getByText('Works offline')).toBeVisible();
  site.stop();
  await app.page.reload();
  await app.connect();
  await app.read();
  await expect(app.values).toHaveText(['1000', '1001']);
});

test('Chromium finds the app installable', async ({ app }) => {
  await app.open();
  await expect(app.page.getByText('Works offline')).toBeVisible();
  const session = await app.page.context().newCDPSession(app.page);
  expect((await session.send('Page.getAppManifest')).errors).toEqual([]);
  expect((await session.send('Page.getInstallabilityErrors')).installabilityErrors).toEqual([]);
});

test('an update waits for the connection to end and the user to accept', async ({ app, site }) => {
  await app.demo('#/modbus');
  await expect(app.page.getByText('Works offline')).toBeVisible();
  const index = path.join(site.folder, 'index.html');
  fs.writeFileSync(index, fs.readFileSync(index, 'utf8').replace('<body>', '<body data-release="next">'));
  stamp(site.folder);
  await app.page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await expect(app.alert('A new version')).toBeVisible();
  await expect(app.button('Update now')).toHaveCount(0);
  await app.press('Disconnect');
  await app.page.reload();
  await expect(app.button('Update now')).toBeVisible();
  await expect(app.page.locator('body[data-release]')).toHaveCount(0);
  await app.press('Update now');
  await expect(app.page.locator('body[data-release]')).toHaveCount(1);
});

test('the policy blocks other origins and inline scripts', async ({ app, site }) => {
  await app.open();
  // The same test server under its other name is another origin.
  const elsewhere = site.url.replace('127.0.0.1', 'localhost');
  const violations = await app.page.evaluate(async (url) => {
    const seen = [];
    const both = new Promise((resolve) => {
      document.addEventListener('securitypolicyviolation', (event) => seen.push(event.effectiveDirective) === 2 && resolve());
    });
    await fetch(url, { mode: 'no-cors' }).catch(() => {});
    document.head.append(Object.assign(document.createElement('script'), { textContent: 'void 0' }));
    await both;
    return seen.sort();
  }, elsewhere);
  expect(violations).toEqual(['connect-src', 'script-src-elem']);
  app.errors.length = 0;
});
