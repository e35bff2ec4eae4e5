import { A, Q, expect, test } from './bench/index.js';

/** Each runs in the worker. */
const DEATHS = {
  throws: () => {
    setTimeout(() => {
      throw new Error('scripted failure');
    });
  },
  'traps inside a promise': () => {
    // A module whose start function is the one instruction `unreachable`.
    const module = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 8, 1, 0, 10, 5, 1, 3, 0, 0, 11];
    setTimeout(() => WebAssembly.instantiate(Uint8Array.from(module)));
  },
  hangs: () => {
    setTimeout(() => {
      for (;;);
    });
  },
  vanishes: () => void setTimeout(() => self.close()),
};

test('a worker that dies is reported, loses nothing and can be started again', async ({ app, line }) => {
  line.answer({ [Q]: A });
  await app.connect('#/project');
  await app.fill({ Site: 'Hall 2' });
  await app.go('Modbus');
  await app.fill({ Count: 1, 'Interval (ms)': 60_000 });

  for (const [earlier, [death, die]] of Object.entries(DEATHS).entries()) {
    await test.step(`it ${death}`, async () => {
      await app.allowWrites();
      await app.press('Poll');
      await expect(app.trafficRows.filter({ hasText: A })).toHaveCount(earlier + 1);
      await expect(app.area('Values')).toContainText('42');
      await expect(app.area('Values')).not.toContainText('stale');

      expect(app.errors).toEqual([]);
      await app.page.workers()[0].evaluate(die);
      await expect(app.alert('has failed')).toBeVisible({ timeout: 15_000 });
      await expect(app.area('Values')).toContainText(/42.*stale/s);
      await expect(app.switch('Allow writes')).not.toBeChecked();

      // The browser takes up to 2 s to take the port from a worker that hangs.
      await expect.poll(() => app.page.workers()).toEqual([]);
      app.errors.length = 0;
      await app.connect();
      expect(line.sent).toHaveLength(earlier + 1);
    });
  }
  await app.read();
  await expect(app.trafficRows.filter({ hasText: A })).toHaveCount(5);
  await app.go('Project');
  await expect(app.field('Site')).toHaveValue('Hall 2');
});
