// A page with an editor, for each test.
/* global logged, openEditor, view */
import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { buildAndServe, launch } from '../browser.js';

const url = `${await buildAndServe('page')}/index.html`;
const browser = await launch();
after(() => browser.close());

/** A test with a page of its own, on which nothing may throw. */
export function editorTest(name, doc, run, config = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 900, height: 420 }, locale: 'en-US' });
    const errors = [];
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(url);
    await page.evaluate(([text, options]) => openEditor(text, options), [doc, config]);
    const editor = {
      page,
      type: (text) => page.keyboard.type(text),
      press: async (...keys) => {
        for (const key of keys) await page.keyboard.press(key);
      },
      status: (text) => page.getByRole('status').getByText(text, { exact: true }).waitFor(),
      has: (text) => page.waitForFunction((wanted) => view.state.doc.toString() === wanted, text),
      rows: () => page.getByRole('option').locator('code').allTextContents(),
    };
    try {
      await run(editor);
      assert.deepEqual([...errors, ...(await page.evaluate(() => logged))], []);
    } finally {
      await page.close();
    }
  });
}
