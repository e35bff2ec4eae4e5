import { expect, test } from './bench/index.js';

for (const mode of ['rtu', 'ascii']) {
  test(`reads and writes a pymodbus server in ${mode} with every function`, async ({ app, line }) => {
    await line.startPymodbus(mode);
    await app.connect(`#/modbus?mode=${mode}&baud=38400&count=4`);
    await app.allowWrites();
    const shows = (...values) => expect(app.values).toHaveText(values.map(String));
    const sends = async (fields, outcome = /^OK/) => {
      await app.send(fields);
      await expect(app.result).toHaveText(outcome);
    };

    await app.read({ Table: 'discrete' });
    await shows(0, 1, 0, 1);
    await app.read({ Table: 'input' });
    await shows(12130, 0, 17142, 59769);

    await app.read({ Table: 'coils' });
    await shows(1, 0, 0, 1);
    await app.switch('Coil 1').click();
    await shows(1, 1, 0, 1);
    await sends({ Function: 15, 'Start at': 1, 'Bits, lowest first': '010' });
    await shows(1, 0, 1, 0);

    await app.read({ Table: 'holding' });
    await shows(1000, 1001, 1002, 1003);
    await app.edit(1, '0x1013');
    await shows(1000, 4115, 1002, 1003);
    await sends({ Function: 16, 'Start at': 2, 'Data words': '7, -1' });
    await shows(1000, 4115, 7, 65535);
    await sends({ Function: 23, 'Start at': 10, Quantity: 2, 'Write at': 0, 'Data words': '0x12' }, /^OK.*1010, 1011/);
    await shows(0x12, 4115, 7, 65535);
    await sends({ Function: 22, 'Start at': 0, 'AND mask': '0xF2', 'OR mask': '0x25' });
    await shows(0x17, 4115, 7, 65535);

    await sends({ Function: 8, 'Data words': '0x0203' }, /^OK.*515 \(0x0203\)/);
    await sends({ Function: 7 }, /^OK.*Status/);
    await sends({ Function: 11 }, /^OK.*events/);
    await sends({ Function: 17 }, /^OK.*Bench/);
    await sends({ Function: 43 }, /^OK.*Vendor: <b>pymodbus<\/b>; Product code: Bench/);
    await sends({ Function: 0, 'PDU in hex, function code first': '0x04,0x00,0x04,0x00,0x01' }, /^OK.*04 02 FF 38/);

    const functionOf = (hex) => {
      const bytes = Buffer.from(hex.replaceAll(' ', ''), 'hex');
      return mode === 'rtu' ? bytes[1] : parseInt(bytes.toString('latin1', 3, 5), 16);
    };
    expect(new Set(line.telegrams.map(functionOf))).toEqual(new Set([1, 2, 3, 4, 5, 6, 7, 8, 11, 15, 16, 17, 22, 23, 43]));
  });
}

test('a long read is split, through an echoing adapter', async ({ app, line }) => {
  await line.startPymodbus();
  line.configure({ echo: true });
  await app.connect('#/modbus?baud=115200&count=300');
  await app.read();
  await expect(app.values).toHaveText(Array.from({ length: 300 }, (_, index) => String(1000 + index)));
  expect(line.sent).toHaveLength(3);
  await expect(app.trafficRows.filter({ hasText: 'Echo' })).toHaveCount(3);
});

test('values are shown and written in other formats', async ({ app, line }) => {
  await line.startPymodbus();
  await app.connect('#/modbus?table=input&count=5');
  await app.read();
  await app.area('Values').getByRole('button', { name: '12130' }).click();
  for (const reading of ['0x2F62', '0010 1111 0110 0010', '794951680', '/b<NUL><NUL>B']) {
    await expect(app.field('All formats')).toContainText(reading);
  }
  await expect(app.area('Values').getByRole('row').nth(1)).toContainText('30001');
  await app.fill({ Format: 'u32', 'Byte order': 'CDAB' });
  await expect(app.values.first()).toHaveText('12130');

  await app.allowWrites();
  await app.read({ Table: 'holding', Count: 2, Format: 'f32' });
  await app.edit(0, '123.456');
  await expect(app.values).toHaveText(['123.456']);
  await app.fill({ Format: 'hex' });
  await expect(app.values).toHaveText(['0xE979', '0x42F6']);
});

test('polling carries on, with its silences, while the page is blocked for 3 s', async ({ app, line }) => {
  await line.startPymodbus();
  await app.connect('#/modbus?count=2&interval=0');
  await app.press('Poll');
  await expect(app.result).toHaveText(/^OK/);
  const blocked = app.blockPage(3000);
  // Counted from outside, in the middle of the block. A page that polled would send nothing here.
  await new Promise((resolve) => setTimeout(resolve, 500));
  const before = line.sent.length;
  await new Promise((resolve) => setTimeout(resolve, 2000));
  expect(line.sent.length - before).toBeGreaterThan(10);
  await blocked;
  await app.press('Stop');
  expect(Math.min(...line.silences)).toBeGreaterThan((3.5 * 10) / 9.6);
});

test('an absent device, a wrong baud rate and a wrong address each say what to check', async ({ app, line }) => {
  await line.startPymodbus();
  line.configure({ peerBaud: 9600 });
  await app.connect('#/modbus?timeout=300&count=1');
  await app.read({ Address: 5000 });
  await expect(app.result).toHaveText(/^Exception 02: illegal data address.*Check the table, address and count/);
  await app.read({ Address: 0 });
  await expect(app.values).toHaveText(['1000']);

  await app.read({ 'Baud rate': 19200 });
  await expect(app.result).toHaveText(/^No answer from unit 1 at 19200 8N1 RTU.*Check .*baud rate/);
  await expect(app.area('Values')).toContainText('stale');

  line.configure({ peer: false });
  await app.read({ 'Baud rate': 9600, Unit: 9 });
  await expect(app.result).toHaveText(/^No answer from unit 9.*Check the unit address.*wiring/);
});
