import { expect, test } from './bench/index.js';
import { block, openTerminal, sendMessage } from './bench/partner.js';

// From the log of a heating controller.
const DATA = '04 00 07 01 C3 2C C0 79';
const BLOCK = `${DATA} 10 03 47`;

test('3964R: both directions, a retry, the conflict and a deliberate fault', async ({ app, line }) => {
  const partner = await openTerminal(app, line, 'protocol=3964r&input=hex');
  await partner.hearNothing();
  await sendMessage(app, '01 10 02');
  await partner.take('01 10 10 02 10 03 10', '15');
  await partner.take('01 10 10 02 10 03 10');
  await expect(app.area('Outcome')).toHaveText('Acknowledged at attempt 2: 3 bytes');
  await expect(app.area('Ladder diagram').getByRole('listitem')).toHaveText([
    /TX STX/, /RX DLE/, /TX Block, 3 bytes/, /RX NAK/, /answered with NAK/, /Transmission attempt 2/,
    /TX STX/, /RX DLE\+[\d.]+ ms/, /TX Block/, /RX DLE/,
  ]);

  await partner.give(`${DATA} 10 03 46`, '15');
  await expect(app.area('Outcome')).toContainText('BCC was 46 and should be 47');
  await expect(app.area('Received')).not.toContainText(DATA);
  await partner.give(BLOCK);
  await expect(app.area('Received')).toContainText(DATA);

  await sendMessage(app, 'EE 00 00');
  await partner.hear('02');
  await partner.give(block('AA 10'));
  await partner.take('EE 00 00 10 03 FD');
  await expect(app.area('Received')).toContainText('AA 10');

  await app.fill({ 'Deliberate fault': 'wrong-bcc' });
  await app.press('Arm');
  await app.press('Send');
  await partner.take('EE 00 00 10 03 02', '15');
  await partner.take('EE 00 00 10 03 FD');

  await app.press('Halt all');
  await expect(app.page.getByText('Halted')).toBeVisible();
  partner.say('02');
  await partner.hearNothing();
  await app.press('Listen');
  await expect(app.page.getByRole('navigation')).toContainText('Acknowledging');
  await partner.give(BLOCK);
});

test('a 3964R block is acknowledged in time while the page is blocked', async ({ app, line }) => {
  const partner = await openTerminal(app, line, 'protocol=3964r');
  let isBlocked = true;
  const blocking = app.blockPage(4000).then(() => (isBlocked = false));
  await partner.hearNothing(500);
  await partner.give(BLOCK);
  expect(isBlocked).toBe(true);
  expect(line.silences).toHaveLength(2);
  expect(Math.max(...line.silences), 'within QVZ').toBeLessThan(2000);
  await blocking;
  await expect(app.area('Received')).toContainText(DATA);
});

test('links change the protocol while connected, and an echoing adapter works', async ({ app, line }) => {
  line.configure({ echo: true });
  const partner = await openTerminal(app, line, 'protocol=ascii');
  await app.open('#/terminal?protocol=3964&input=hex&qvz=5000&priority=high&baud=19200');
  await expect(app.page.getByRole('navigation')).toContainText('Acknowledging');
  await expect(app.page.getByText('Listening at 9600 8N1')).toBeVisible();
  await partner.give('41 10 03');
  await sendMessage(app, '01 10 02');
  await partner.take('01 10 10 02 10 03');
  await expect(app.area('Outcome')).toHaveText('Acknowledged: 3 bytes');
  expect(line.sent.at(-1).baud).toBe(19200);
  await expect(app.area('Received').locator('.received-row')).toHaveText([/A 41/]);

  await partner.give(BLOCK);
  await expect(app.area('Outcome')).toContainText('seems to be set to 3964R');
  await partner.hear('15');

  await app.open('#/terminal?protocol=3964r&qvz=soon');
  await expect(app.alert('“soon” is not a whole number')).toBeVisible();
  await app.press('Send');
  await partner.hearNothing();
});

test('RK512: FETCH, SEND behind the write lock, and the passive side', async ({ app, line }) => {
  const partner = await openTerminal(app, line, 'protocol=3964r&rk512=on');
  await app.fill({ Word: 1, Count: 2, 'Words to write': '0x1234' });
  await app.press('Read (FETCH)');
  await partner.take('00 00 45 44 0A 01 00 02 FF FF 10 03 1B');
  await partner.give(block('00 00 00 00 10 13 00 2A'));
  await expect(app.area('Fetched values').getByRole('listitem')).toHaveText(['DW1 0x1013 = 4115', 'DW2 0x002A = 42']);
  await expect(app.area('Traffic')).toContainText('FETCH DB10 DW1, 2 words');

  await app.press('Write (SEND)');
  await expect(app.area('Outcome')).toContainText('writes are locked');
  await partner.hearNothing();
  await app.allowWrites();
  await app.press('Write (SEND)');
  await partner.take('00 00 41 44 0A 01 00 01 FF FF 12 34 10 03 3A');
  await partner.give(block('00 00 00 14'));
  await expect(app.area('Outcome')).toContainText('Error 14');

  await app.fill({ Number: 7, 'Size (words)': 2, 'Words from DW0; the rest is 0': '-2' });
  await app.press('Store the block');
  await partner.give(block('00 00 41 44 07 01 00 01 FF FF AB CD'));
  await partner.take(block('00 00 00 00'));
  await expect(app.field('Own data blocks')).toContainText('DB7 0xFFFE 0xABCD');
  await partner.give(block('00 00 45 44 07 00 00 02 FF FF'));
  await partner.take(block('00 00 00 00 FF FE AB CD'));
});
