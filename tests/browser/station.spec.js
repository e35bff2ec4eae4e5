import fs from 'node:fs';

import { expect, test } from './bench/index.js';
import { rtu, toBytes } from './bench/slave.js';

/** A BK7300 with 4 outputs and 4 inputs, as its manual tells it: only writes feed the watchdog. */
function bk7300(line) {
  const state = { outputs: [0, 1, 0, 0], writes: [], tripped: false };
  const registers = { 0x1000: 0x424b, 0x1001: 0x3733, 0x1002: 0x3030, 0x1010: 0, 0x1011: 0, 0x1012: 4, 0x1013: 4, 0x1120: 1000 };
  for (let address = 0x1003; address <= 0x1006; address += 1) registers[address] = 0;
  line.onTelegram((hex, { at }) => {
    const [unit, code, high, low, data, count] = toBytes(hex);
    const reply = (...pdu) => line.write(rtu([unit, ...pdu]), 2);
    if (at - state.writes.at(-1) > 1000) Object.assign(state, { tripped: true, outputs: [0, 0, 0, 0] });
    registers[0x100c] = state.tripped ? 0x8000 : 0;
    if (code === 8) {
      Object.assign(state, { tripped: false, writes: [] });
      return reply(8, high, low, 0, 0);
    }
    if (code === 3) {
      const words = Array.from({ length: count }, (_, index) => registers[high * 256 + low + index]);
      return words.includes(undefined) ? reply(0x83, 2) : reply(3, 2 * count, ...words.flatMap((word) => [word >> 8, word & 0xff]));
    }
    if (state.tripped) return reply(code | 0x80, 4);
    if (code === 5) {
      state.outputs[low] = data ? 1 : 0;
      state.writes.push(at);
      return reply(5, high, low, data, 0);
    }
    return reply(code, 1, state.outputs.slice(low, low + count).reduce((byte, bit, index) => byte | (bit << index), 0));
  });
  return state;
}

test('a forced output holds while the page is blocked for 4 s, and the watchdog can be recovered', async ({ app, line }) => {
  const coupler = bk7300(line);
  await app.connect('#/station?unit=11');
  await app.press('Identify');
  await expect(app.area('Station')).toContainText('BK7300');
  await expect(app.switch('Output 1')).toBeChecked();
  await expect(app.area('Station')).toContainText('When forcing stops');
  await app.switch('Output 2').click();
  await expect(app.alert('writes are locked')).toBeVisible();
  expect(coupler.writes).toEqual([]);

  await app.allowWrites();
  await app.switch('Output 2').click();
  await expect(app.switch('Output 2')).toBeChecked();
  await app.blockPage(4000);
  expect(coupler).toMatchObject({ tripped: false, outputs: [0, 1, 1, 0] });
  await expect(app.page.getByRole('navigation')).toContainText('Forcing');

  await app.press('Stop forcing');
  await app.press('Recover');
  await app.press('Confirm');
  await expect(app.area('Station')).toContainText('no fault');

  await app.switch('Output 3').click();
  await expect(app.switch('Output 3')).toBeChecked();
  await app.press('Disconnect');
  await expect(app.button('Connect')).toBeVisible();
  expect(coupler).toMatchObject({ tripped: false, outputs: [0, 0, 0, 0] });
});

test('a list is built with no adapter, kept, and exported', async ({ app }) => {
  await app.open('#/station?unit=5');
  await app.press('Modules and addresses');
  await app.fill({ 'Coupler type': 'IL230x-B730', 'From the catalogue': 'IE1001', 'Or type modules': 'IE1002, @Valves=IE2042' });
  await app.press('Add');
  await app.page.reload();
  await app.press('Modules and addresses');
  await expect(app.area('Address list').getByRole('row').filter({ hasText: 'Input 19' })).toContainText('0x0001.3');
  const download = app.page.waitForEvent('download');
  await app.press('Export');
  const text = fs.readFileSync(await (await download).path(), 'utf16le');
  expect(text).toContain('"4"\t"\'@Valves"\t"8"\t"Output 11"\t""\t"1, 5, 15"\t"11"\t"3, 6, 16, 23"\t"0x0800.11"');

  await app.press('LEDs');
  await app.fill({ 'Flashing device': 'box', 'First run': 11, 'Second run': 2 });
  await expect(app.area('Blink code')).toContainText('Extension 2 is not working properly');
  await expect(app.area('Blink code').locator('.marked')).toHaveText(/^2\s*IE1002/);
});

test("on the demo bus, a KL6041's baud rate is set, backed up, and talked through", async ({ app }) => {
  const station = app.area('Station');
  const go = (name) => app.page.getByRole('link', { name, exact: true }).click();
  await app.demo('#/station?unit=11');
  await app.press('Identify');
  await app.allowWrites();
  await app.press('Modules and addresses');
  await app.press('Read from the coupler');
  await app.press('Confirm');
  await expect(station).toContainText('The list has been read from the coupler', { timeout: 30_000 });
  await expect(station).toContainText('The list gives the four lengths');

  for (const part of ['Live I/O', 'Modules and addresses', 'Watchdog and diagnostics', 'LEDs']) {
    await app.press(part);
    await app.checkAccessibility();
  }

  await app.press('Registers');
  await app.fill({ 'Module and channel': '5.0' });
  await app.press('Read all');
  await expect(station).toContainText(/Working: [1-9]/);
  await app.press('Read all');
  await expect(app.alert('the previous task was still running')).toBeVisible();
  await expect(app.button('Back up'), 'the first reading goes on, and is whole').toBeVisible({ timeout: 30_000 });
  const download = app.page.waitForEvent('download');
  await app.press('Back up');
  const backup = await (await download).path();
  await app.press('Edit in the parameter form');
  await app.fill({ 'New baud rate': 19200 });
  await go('Station');
  await app.press('Apply the parameter form');
  await app.press('Confirm');
  await expect(station).toContainText('Written, read back and locked again');
  await app.checkAccessibility();
  await app.field('Compare with a backup').setInputFiles(backup);
  await expect(station).toContainText('The backup differs: R32 = 0x0006');
  await app.fill({ 'Module and channel': '2.0' });
  await expect(app.button('Back up'), "another channel does not inherit this one's registers").toHaveCount(0);

  await go('Terminal');
  await app.fill({ Line: '5' });
  await app.press('Open the tunnel');
  await expect(app.page.getByText('19200 8N1')).toBeVisible();
  await app.fill({ Message: 'through the tunnel' });
  await app.press('Send');
  await expect(app.area('Received')).toContainText('through the tunnel');
});
