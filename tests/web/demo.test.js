// The demo page, as `make demo-web` serves it.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { launch, screenshot, serve } from './browser.js';

const browser = await launch();
after(() => browser.close());

test('the demo opens a sample and a dropped file, and shows what a key costs', async () => {
  const page = await browser.newPage({ viewport: { width: 1000, height: 480 }, locale: 'en-US' });
  await page.goto(`${await serve(`${process.env.BUILT}/web/demo`)}/index.html`);
  await page.getByText('sample, 5.0 MB: indexed').waitFor();
  await page.keyboard.press('Enter');
  await page
    .locator('.cm-dynsa-status')
    .getByText(/^1 of \d,\d{3}$/)
    .waitFor();
  await page.evaluate(() => document.querySelector('.cm-content').focus());
  await page.keyboard.type('x');
  await page
    .locator('#key')
    .getByText(/\d ms$/)
    .waitFor();
  await page
    .locator('#rescan')
    .getByText(/\d ms$/)
    .waitFor();
  await screenshot(page, 'demo');

  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    // One of the CRLFs lies across two of the parts in which a file is read.
    dataTransfer.items.add(new File(['x', 'é\r\n'.repeat(500_000)], '<b>.txt'));
    document
      .querySelector('.cm-content')
      .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  });
  await page.getByText('<b>.txt, 2.0 MB').waitFor();
  await page.getByRole('textbox', { name: 'Find' }).fill('\\n');
  await page.getByText('0 of 500,000').waitFor();
  assert.equal(await page.locator('b').count(), 0);
});
