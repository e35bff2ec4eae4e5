import { A, Q, expect, test } from './bench/index.js';

const WRITE = '0B 06 08 00 3F FF DA B0';
const WRITE_FORM = { Function: 6, 'Start at': '0x800', 'Data word': '0x3FFF' };

test('links, connecting and reconnecting send nothing', async ({ app, line }) => {
  line.answer({ [Q]: A });
  await app.connect('#/modbus?unit=5&count=3');
  await app.press('Disconnect');
  await app.connect();
  await app.open('#/modbus?unit=0x01&count=1&baud=109700&frame=8o2&timeout=2000');
  await expect(app.field('Unit')).toHaveValue('0x01');
  await expect(app.field('Frame')).toHaveValue('8O2');
  await app.read();
  await expect(app.values).toHaveText(['42']);
  expect(line.sent).toMatchObject([{ sent: Q, baud: 109700, parity: 'O', stopBits: 2 }]);
});

test('writes need the lock open, which closes with the connection', async ({ app, line }) => {
  line.answer({ [WRITE]: WRITE });
  await app.connect('#/modbus?unit=11&echo=off');
  await app.send(WRITE_FORM);
  await expect(app.field('Telegram to send')).toContainText(WRITE);
  await expect(app.alert('writes are locked')).toBeVisible();
  await app.allowWrites();
  await app.press('Send');
  await expect(app.result).toHaveText(/^OK/);
  expect(line.telegrams).toEqual([WRITE]);
  await app.press('Disconnect');
  await expect(app.switch('Allow writes')).not.toBeChecked();
});

test('a broadcast asks first, and is sent once', async ({ app, line }) => {
  await app.connect('#/modbus?unit=0&retries=3');
  await app.allowWrites();
  await app.send({ Function: 6, 'Start at': 1, 'Data word': 3 });
  await expect(app.page.getByRole('dialog')).toContainText('every device on the line');
  await app.press('Cancel');
  await app.press('Send');
  await app.press('Confirm');
  await expect(app.result).toHaveText(/^Sent/);
  expect(line.telegrams).toEqual(['00 06 00 01 00 03 99 DA']);
});

test('a write that is only echoed has an unknown outcome, and is not repeated', async ({ app, line }) => {
  line.configure({ echo: true });
  await app.connect('#/modbus?unit=11&retries=3&timeout=200');
  await app.allowWrites();
  await app.send(WRITE_FORM);
  await expect(app.result).toHaveText(/^No answer.*outcome unknown/);
  expect(line.telegrams.filter((telegram) => telegram === WRITE)).toHaveLength(1);
});

test('another master is announced before anything is sent', async ({ app, line }) => {
  line.answer({ [Q]: A });
  await app.connect('#/modbus?count=1');
  line.write('02 03 00 00 00 01 84 39');
  await expect(app.alert('Another master')).toBeVisible();
  await app.read();
  await app.press('Cancel');
  await expect(app.result).not.toContainText('Waiting');
  expect(line.sent).toEqual([]);
  await app.read();
  await app.press('Confirm');
  await expect(app.values).toHaveText(['42']);
});

test('a mistyped field or link gets a message at its field, and nothing is sent', async ({ app, line }) => {
  await app.connect('#/modbus?unit=300&table=<i>x</i>&colour=red');
  await expect(app.field('Unit')).toHaveAccessibleDescription(/300 is out of range. Use 0 to 255/);
  await expect(app.field('Table')).toHaveAccessibleDescription(/“<i>x<\/i>” is not known here.*holding/);
  await expect(app.alert('colour')).toBeVisible();
  await app.read({ Unit: 1, Table: 'holding', Address: '1O' });
  await expect(app.field('Address')).toHaveAccessibleDescription(/“1O” is not a whole number/);
  await expect(app.field('Address')).toBeFocused();
  await app.read({ Address: 65535, Count: 2 });
  await expect(app.field('Count')).toHaveAccessibleDescription(/run past 65535/);
  await app.read({ Address: 0, Count: 1, 'Baud rate': 'fast' });
  await expect(app.field('Baud rate')).toHaveAccessibleDescription(/“fast”/);
  await app.read({ 'Baud rate': 9600 });
  await expect.poll(() => line.telegrams).toEqual([Q]);
});
