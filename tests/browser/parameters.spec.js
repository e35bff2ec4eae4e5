import { expect, test } from './bench/index.js';

const titles = (app) => app.area('Steps').getByRole('heading', { level: 3 });

/** Powers a demo coupler off, turns its switches to `digits`, and powers it on. */
async function startAt(app, name, digits, whileOff = () => {}) {
  const power = app.switch(`${name} power`);
  await power.click();
  await expect(power).not.toBeChecked();
  await whileOff();
  await app.page.getByRole('slider', { name: `${name} x10`, exact: true }).press(digits[0]);
  await app.page.getByRole('slider', { name: `${name} x1`, exact: true }).press(digits[1]);
  await power.click();
  await expect(power).toBeChecked();
}

test('a link gives the Box its steps and Table 100, and what no code gives is named', async ({ app }) => {
  await app.open('#/parameters?device=b730&new_baud=19200&new_frame=8E1');
  await expect(titles(app)).toHaveText([/^Code 72/, /^Code 82/, /^Set address 11/, /^Live check/]);
  await expect(app.area('Steps').getByRole('img', { name: 'x10 at 7, x1 at 2' })).toBeVisible();
  await expect(app.area('Table 100')).toContainText(/0x03E8.*0x0000.*0x0007.*0x8001/);

  await app.open('#/parameters?device=b730&new_watchdog=2500');
  await expect(app.area('Steps')).toContainText('No switch code gives a watchdog of 2500 ms');
  await expect(app.area('Table 100')).toContainText('0x09C4');
  await app.press('Use 2000 ms');
  await expect(titles(app).first()).toHaveText(/^Code 92/);

  await app.open('#/parameters?device=b730&new_baud=57600');
  await expect(app.alert('does not support 57600 baud')).toBeVisible();
  await expect(titles(app)).toHaveCount(0);

  await app.open('#/parameters?device=b730');
  await app.fill({ 'Words read from the Box': '0 1 0x1013 0x8009' });
  await expect(app.page.getByText('0x8009 is not a valid code for register 3')).toBeVisible();
  await app.fill({ 'Words read from the Box': '0 1 0x1013 0x8008', 'New watchdog (ms)': 1000 });
  await app.press('Use as present settings');
  await expect(titles(app)).toHaveText([/^Code 98/, /^Set address/, /^Live check/]);
  await app.switch('Go by the factory settings').click();
  await expect(titles(app)).toContainText(['71', '76', '83', '91', '96']);
});

test('the steps, followed on the demo Box, end in a good live check', async ({ app }) => {
  await app.demo('#/parameters?device=b730&new_baud=38400&new_frame=8N1');
  await app.press('As the demo device');
  await expect(app.field('Final address')).toHaveValue('34');
  await app.fill({ 'Final address': 35 });
  await expect(titles(app)).toHaveText([/^Code 71/, /^Code 81/, /^Set address 35/, /^Live check/]);
  await app.press('Check now');
  await expect(app.area('Steps')).toContainText('No answer');
  for (const digits of ['71', '81', '35']) await startAt(app, 'IL2301-B730', digits);
  await app.press('Check now');
  await expect(app.area('Steps')).toContainText('OK: unit 35 answered on 38400 8N1 RTU');
  await app.fill({ 'New watchdog (ms)': 4000 });
  await expect(app.area('Steps')).toContainText('its watchdog is 1000 ms, not 4000 ms');
});

test('the demo BK7300 takes codes with the end terminal only, and flashes them back', async ({ app }) => {
  await app.demo('#/parameters?device=bk7300&new_frame=8O2');
  await expect(titles(app)).toContainText(['End terminal only', 'Code 2/3', 'Code 2/7', 'Set address 11']);
  const terminals = app.switch('End terminal only');
  await expect(terminals).toBeDisabled();
  await startAt(app, 'BK7300', '23', () => terminals.click());
  await startAt(app, 'BK7300', '27');
  await startAt(app, 'BK7300', '02');
  await expect(app.area('Demo bus: BK7300')).toContainText('Flashes: 10.');
  await app.fill({ 'Flashes at 0/2': 10 });
  await expect(app.area('Read back by flashes')).toContainText('8 data bits, odd parity, 2 stop bits');
  await startAt(app, 'BK7300', '11', () => terminals.click());
  await app.press('Check now');
  await expect(app.area('Steps')).toContainText('OK: unit 11 answered on 9600 8O2 RTU');
  await app.press('Use as present settings');
  await expect(titles(app)).toHaveText([/^End terminal/, /^Code 1\/1/, /^Code 3\/3/, /^Set address/, /^Live/]);
});

test('a serial terminal goes from form to words and back', async ({ app }) => {
  const registers = app.area('Registers');
  await app.open('#/parameters?device=kl6041&new_baud=115200&new_frame=8O2');
  await expect(registers).toContainText(/R18 0x0400.*R32 0x000A.*R33 0x000D.*R34 0x0181.*R35 0x0017/);
  await app.switch('Bit 0: Half duplex (RS485)').click();
  await app.fill({ 'Process image': '0x0006' });
  await expect(registers).toContainText(/R34 0x0100.*R35 0x0006/);
  await app.page.reload();
  await expect(registers).toContainText(/R34 0x0100.*R35 0x0006/);

  await app.fill({ Device: 'kl6031', 'Words of R18 and R32 to R35': '0x0400 4 3 0x01A1 0x0017' });
  await expect(app.alert('0x0004 is not a valid code for R32')).toBeVisible();
  await app.fill({ 'Words of R18 and R32 to R35': '0x0400 6 3 0x01A1 0x0017' });
  await app.press('Load into form');
  await expect(app.field('New baud rate')).toHaveValue('9600');
  await expect(app.switch('Bit 0: RTS/CTS handshake')).toBeChecked();
  await expect(registers).toContainText('reserved on this terminal: 5');
  await expect(app.area('Throughput')).toContainText('10 ms 1000 1666 7333');
});

test('a CP 040 record goes from form to bytes and back, and to the adapter', async ({ app }) => {
  const record = app.area('Parameter record');
  await app.open('#/parameters?device=cp040&new_protocol=3964r&new_baud=19200&new_frame=8E1');
  await expect(record).toContainText('0B 04 1B 00 0A 0A 0A 05 06 00 00 00 00 00 00 00');
  await expect(record.getByRole('row', { name: /^OPTION6 0A.*0x80 0x3108 0x09/ })).toBeVisible();
  await app.press('Give the adapter these settings');
  await expect(app.field('Baud rate')).toHaveValue('19200');
  await expect(app.field('Frame')).toHaveValue('8E1');

  await app.open('#/parameters?device=cp040&new_frame=5N1.5&new_options=flow:xon-xoff,colour:red');
  await expect(record).toContainText('XON/XOFF is not possible in half duplex');
  await expect(app.page.getByRole('banner')).toContainText('colour:red');
  await app.fill({ 'Operating mode': 'full' });
  await expect(record).toContainText(/00 01 E0 00 00 00 FA.*A browser cannot use 5N1.5/);

  await app.fill({ 'Pasted bytes': '11 1D 13 11 00 00 00 00 00 00 00 00 00 00 00 02' });
  await app.press('Load into form');
  await expect(app.page.getByText('0x11 is not a valid code for BAUD')).toBeVisible();
  await expect(app.field('New protocol')).toHaveValue('ascii');
  await app.fill({ 'Pasted bytes': '0E 1D 13 11 00 00 00 00 00 00 00 00 00 00 00 02' });
  await app.press('Load into form');
  await expect(app.field('New protocol')).toHaveValue('modbus-slave-rtu-long');
  await expect(app.field('New baud rate')).toHaveValue('115200');
  await expect(app.field('Slave address')).toHaveValue('17');
});
