// Prints how long scans take in Chromium on a baud-paced pty line. It asserts the finds, never the times.
import { expect, test } from '../browser/bench/index.js';
import { attach } from '../browser/bench/slave.js';

const REGISTERS = { 0: 1, 1: 2 };
const LONG = { timeout: 120_000 };
const seconds = (milliseconds) => `${(milliseconds / 1000).toFixed(1)} s`;

test('units 1 to 247 at 9600 8N1, with a device that takes 150 ms', async ({ app, line }) => {
  await app.connect('#/scan?from=1&to=247');
  for (const unit of [37, 120, 200]) {
    attach(line, { unit, delay: 150, registers: REGISTERS });
    const start = performance.now();
    await app.press('Start scan');
    await app.page.getByText(/^Asking/).waitFor();
    await app.page.waitForFunction(() => document.querySelector('.progress').textContent === 'Finished', null, LONG);
    console.log(`unit ${unit}: whole scan in ${seconds(performance.now() - start)}`);
    await expect(app.area('Devices found').getByRole('rowheader')).toHaveText([String(unit)]);
  }
});

test('a device at unit 11 on unknown settings', async ({ app, line }) => {
  test.setTimeout(300_000);
  await app.connect('#/scan?bauds=all&frames=all&modes=all');
  for (const baud of [4800, 9600, 19200, 38400, 57600, 115200]) {
    for (const parity of ['N', 'E', 'O']) {
      attach(line, { unit: 11, baud, parity, registers: REGISTERS });
      const start = performance.now();
      await app.press('Start scan');
      const shown = (settings) => document.querySelector('.finds')?.textContent.includes(settings);
      await app.page.waitForFunction(shown, `${baud} 8${parity}1 RTU`, LONG);
      console.log(`${baud} 8${parity}1: found in ${seconds(performance.now() - start)}`);
      await app.press('Stop');
    }
  }
});
