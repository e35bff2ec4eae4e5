import { expect, test } from './bench/index.js';

test('the demo bus shows live values in two clicks', async ({ app }) => {
  await app.open();
  await app.press('Try the demo bus');
  await app.press('Poll');
  await expect(app.result).toHaveText(/^OK/);
  await expect(app.values.first()).not.toHaveText(await app.values.first().innerText());
});

test('a poll is shown in every view, and stopped from any', async ({ app }) => {
  await app.demo('#/modbus');
  await app.press('Poll');
  await app.page.getByRole('link', { name: 'Start' }).click();
  await expect(app.page.getByRole('navigation')).toContainText('Polling');
  await app.press('Halt all');
  await expect(app.page.getByRole('navigation')).not.toContainText('Polling');
});

test('the address bar holds a link to the form as it stands', async ({ app }) => {
  await app.open('#/modbus');
  await app.fill({ Unit: 11, Address: '0x800', Frame: '8E1' });
  await expect(app.page).toHaveURL(/#\/modbus\?baud=9600&frame=8E1&.*unit=11&table=holding&address=0x800/);
});

test('changing the language keeps the work, and both choices are remembered', async ({ app }) => {
  await app.demo('#/modbus?address=6&count=1');
  await app.read();
  await expect(app.values).toHaveText(['1450']);
  await app.fill({ Theme: 'dark', Language: 'de' });
  await expect(app.area('Werte')).toContainText('1450');
  await expect(app.area('Datenverkehr')).toContainText('Halteregister lesen');
  await app.page.reload();
  await expect(app.button('Verbinden')).toBeVisible();
  await expect(app.page.locator('html')).toHaveAttribute('lang', 'de');
  await expect(app.page.locator('html')).toHaveCSS('color-scheme', 'dark');
});

test('a register is written by keyboard alone', async ({ app }) => {
  await app.demo('#/modbus?address=6&count=2');
  await app.switch('Allow writes').press('Space');
  await app.field('Count').press('Enter');
  await expect(app.values).toHaveText(['1450', '60']);
  await app.area('Values').press('Tab');
  await app.page.keyboard.press('ArrowDown');
  await expect(app.button('60')).toBeFocused();
  await app.page.keyboard.press('Tab');
  await app.page.keyboard.press('Enter');
  await expect(app.field('New value')).toBeFocused();
  await app.page.keyboard.type('75\n');
  await expect(app.values).toHaveText(['1450', '75']);
});

for (const theme of ['light', 'dark']) {
  test(`axe finds nothing serious in any view, ${theme}`, async ({ app }) => {
    await app.open();
    await app.fill({ Theme: theme });
    await app.checkAccessibility();
    await app.demo('#/modbus');
    await app.read();
    await app.trafficRows.last().click();
    for (const link of await app.page.getByRole('navigation').getByRole('link').all()) {
      await link.click();
      await expect(link).toHaveAttribute('aria-current', 'page');
      await app.checkAccessibility();
    }
  });
}
