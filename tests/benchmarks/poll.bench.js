// Prints how near each master comes to the wire's limit, and what an idle connection costs.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

import { expect, test as base } from '../browser/bench/index.js';
import { python } from '../browser/bench/line.js';

const EXCHANGES = { 9600: 200, 115200: 1500 };
const ROUNDS = 3;
const script = (name) => `../../benchmarks/${name}.py`;

/** The time, in seconds, that a virtual machine's host has taken from its cores. */
const stolen = () => fs.readFileSync('/proc/stat', 'utf8').split(/\s+/)[8] / 100;

const test = base.extend({
  baud: [9600, { option: true }],
  lines: async ({ baud }, use) => {
    const { child, lines } = python(script('paced_slave'), String(baud), String(EXCHANGES[baud]));
    const next = async () => JSON.parse(await once(lines, 'line'));
    await use([{ ptys: await next(), next }]);
    child.kill();
  },
});

for (const baud of Object.keys(EXCHANGES)) {
  test.describe(`${baud} baud`, () => {
    test.use({ baud });

    test('polling 10 registers', async ({ app, line }) => {
      test.setTimeout(240_000);
      const run = async (child) => {
        const result = await Promise.race([line.next(), once(child, 'exit').then(() => undefined)]);
        expect(result, 'the master has ended early').toBeDefined();
        child.kill();
        return result;
      };
      const library = (name) => () => run(python(script('peer_master'), name, line.ptys.app, baud).child);
      // 11 ms is the shortest period that mbpoll accepts.
      const mbpoll = `-m rtu -b ${baud} -P none -0 -r 0 -c 10 -l 11 -q ${line.ptys.app}`.split(' ');
      const masters = {
        Baudwerk: async () => {
          await app.connect(`#/modbus?baud=${baud}&count=10&interval=0`);
          await app.press('Poll');
          const result = await line.next();
          await expect(app.values).toHaveText(Array.from({ length: 10 }, (_, index) => String(index + 1)));
          await expect(app.page.getByRole('button', { name: /^Errors/ })).toContainText(/Errors\s*0 \//);
          await app.press('Disconnect');
          return result;
        },
        pymodbus: library('pymodbus'),
        libmodbus: library('libmodbus'),
        mbpoll: () => run(spawn('mbpoll', mbpoll, { stdio: 'ignore' })),
      };
      for (const [name, poll] of Object.entries(masters)) {
        const [results, stolenBefore] = [[], stolen()];
        for (let round = 0; round < ROUNDS; round += 1) {
          results.push(await poll());
          // The slave takes half a second of silence for a new master.
          await sleep(1200);
        }
        const [shares, medians] = ['share', 'typical'].map((key) => results.map((result) => result[key].toFixed(3)).sort().join(', '));
        const [least, due] = [Math.min(...results.map(({ least }) => least)), results[0].due].map((time) => (time * 1000).toFixed(2));
        console.log(`${baud} ${name}: ${shares} of the limit (median exchange: ${medians}); shortest silence ${least} ms of ${due}`);
        console.log(`  the host took ${(stolen() - stolenBefore).toFixed(1)} s`);
      }
    });
  });
}

test('an idle connection', async ({ app }) => {
  const SECONDS = 20;
  await app.connect('#/modbus');
  await app.read();
  await expect(app.result).toHaveText(/^OK/);
  const browser = await app.page.context().browser().newBrowserCDPSession();
  const used = async () => (await browser.send('SystemInfo.getProcessInfo')).processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  await sleep(10_000);
  const before = await used();
  await sleep(SECONDS * 1000);
  console.log(`idle: ${(((await used()) - before) / SECONDS * 100).toFixed(2)} % of one core, over all of the browser's processes`);
});
