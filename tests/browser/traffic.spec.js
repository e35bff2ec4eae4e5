import { A, Q, expect, test } from './bench/index.js';

test('noise and late replies are shown as such, and a telegram has its fields marked', async ({ app, line }) => {
  await app.connect('#/modbus?count=1&timeout=200');
  await app.press('Enlarge the dock');
  await app.read();
  await expect(app.result).toHaveText(/^No answer/);
  line.write(A);
  await expect(app.trafficRows.last()).toContainText('Late reply');
  await expect(app.values).toHaveText(['–']);

  line.onTelegram(() => line.write('00 04 83 02 D0 F0 00'));
  await app.read({ Unit: 4, 'Timeout (ms)': 2000 });
  await expect(app.result).toHaveText(/^Exception 02.*bias/);
  await expect(app.trafficRows.filter({ hasText: 'Noise' })).toHaveCount(2);

  await app.trafficRows.filter({ hasText: Q }).click();
  const fields = app.field('Selected telegram').getByRole('listitem');
  await expect(fields).toHaveText(['01Unit1', '03Function3 Read holding registers', '00 00Address0', '00 01Count1', '84 0ACRCcorrect']);
  await app.page.keyboard.press('ArrowDown');
  await expect(app.field('Selected telegram')).toContainText('Unit 1 did not answer');
});

test('the list renders only what is in sight, and can be paused, filtered and copied', async ({ app, line }) => {
  await app.page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await app.connect('#/modbus?baud=921600');
  line.write(`${Q} ${A} `.repeat(2500));
  await expect(app.area('Traffic')).toContainText('5000 of 5000');
  expect(await app.trafficRows.count()).toBeLessThan(40);
  await expect(app.trafficRows.last()).toBeInViewport();

  await app.switch('Pause').check();
  line.write('02 03 00 00 00 01 84 39');
  await expect(app.area('Traffic')).toContainText('5000 of 5001 · 1 new');
  await app.switch('Pause').uncheck();
  await app.fill({ Filter: 'unit 2' });
  await expect(app.trafficRows).toHaveCount(1);
  await app.press('Copy');
  await expect(app.area('Traffic')).toContainText('Copied');
  const copied = await app.page.evaluate(() => navigator.clipboard.readText());
  expect(copied).toMatch(/^\d\d:\d\d:\d\d\.\d{3}\tRX\tOther master\t02 03 00 00 00 01 84 39\tUnit 2 · Read holding.*\n$/);
});
