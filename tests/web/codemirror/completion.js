// Completion of words.
/* global openEditor, search, view */
import assert from 'node:assert/strict';

import { editorTest } from './editor.js';

editorTest(
  'completion offers the most frequent word first',
  'walk walrus walrus\n',
  async ({ page, type, press }) => {
    await page.waitForFunction(() => search.getSearchStatus(view).copied === 1);
    await press('Control+End');
    await type('wal');
    await page.locator('.cm-completionLabel').first().waitFor();
    assert.deepEqual(await page.locator('.cm-completionLabel').allTextContents(), [
      'walrus',
      'walk',
    ]);
  },
);

editorTest(
  "completions rank below the language's, and a finished word stays",
  '',
  async ({ page, type, press }) => {
    await page.evaluate(() =>
      openEditor('cat catalogue catalogue $cat_x\n', {
        wordChars: '$',
        ownWords: (context) => ({
          from: context.matchBefore(/\S*/).from,
          options: [{ label: '$catch' }],
        }),
      }),
    );
    await page.waitForFunction(() => search.getSearchStatus(view).copied === 1);
    const offers = async (last) => {
      const labels = page.locator('.cm-completionLabel');
      await labels.filter({ hasText: last }).waitFor();
      return labels.allTextContents();
    };
    await press('Control+End');
    await type('$ca');
    assert.deepEqual(await offers('$cat_x'), ['$catch', '$cat_x']);
    await type(' cat');
    await offers(/^cat$/);
    assert.deepEqual((await offers('catalogue')).slice(-2), ['cat', 'catalogue']);
  },
);
