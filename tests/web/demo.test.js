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
  await page.keyboard.type('timeout');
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

  const asked = [];
  page.on('dialog', (dialog) => {
    asked.push(dialog.message());
    return dialog.accept();
  });
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    // One of the CRLFs lies across two of the parts in which a file is read.
    dataTransfer.items.add(new File(['x', 'é\r\n'.repeat(500_000)], '<b>.txt'));
    document
      .querySelector('.cm-content')
      .dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  });
  await page.getByText('<b>.txt as utf-8, 2.0 MB').waitFor();
  await page.getByRole('textbox', { name: 'Find' }).fill('\\n');
  await page.getByText('0 of 500,000').waitFor();
  assert.equal(await page.locator('b').count(), 0);
  assert.deepEqual(asked, ['Discard your changes to this text?']);

  const sentence = "Le café était déjà froid, à côté de la fenêtre, et personne n'y avait touché.";
  for (const [encoding, buffer] of [
    ['utf-16le', Buffer.from(`\ufeff${sentence}`, 'utf16le')],
    ['windows-1252', Buffer.from(sentence, 'latin1')],
  ]) {
    await page.locator('#file').setInputFiles({ name: 'a.txt', mimeType: 'text/plain', buffer });
    await page.getByText(`a.txt as ${encoding}`).waitFor();
    assert.equal(await page.locator('.cm-content').textContent(), sentence);
    assert.equal(await page.locator('#file').inputValue(), '');
  }
});
