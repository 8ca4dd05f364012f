// The panel finds and counts.
/* global commands, comparePanels, EditorSelection, load, logged, openEditor, randomFrom, search, view */
import assert from 'node:assert/strict';

import { screenshot } from '../browser.js';
import { seed } from '../random.js';
import { editorTest } from './editor.js';

const PROSE =
  'The cat sat.\nA Cat, a catalogue and a café.\nconst secret = "<img src=x onerror=alert(1)>";\nThe last cat.\n';

for (const theme of ['light', 'dark'])
  editorTest(
    `finds, replaces, undoes and recovers, in the ${theme} theme`,
    PROSE,
    async ({ page, type, press, status, has, rows }) => {
      await press('Control+f');
      await type('cat');
      await status('0 of 4');
      await press('Enter', 'Enter');
      await status('2 of 4');
      assert.deepEqual(await page.locator('.cm-content .cm-searchMatch').allTextContents(), [
        'cat',
        'Cat',
        'cat',
        'cat',
      ]);
      assert.equal(await page.locator('.cm-searchMatch-selected').textContent(), 'Cat');
      await screenshot(page, `find-${theme}`);

      await page.getByRole('textbox', { name: 'Replace' }).fill('dog');
      await press('Enter');
      await status('2 of 3');
      await page.getByRole('button', { name: 'replace all' }).click();
      await has(PROSE.replace(/cat/gi, 'dog'));
      await status('no matches');
      await press('Escape', 'Control+z', 'Control+z');
      await has(PROSE);

      await press(
        'Control+Home',
        'ArrowDown',
        'ArrowDown',
        'Shift+End',
        'Backspace',
        'Control+Shift+F',
      );
      await press('Backspace');
      await page.getByRole('option').first().waitFor();
      await screenshot(page, `deleted-${theme}`);
      await type('ONERROR');
      await status('passages: 2'); // the older one is what the undone replacing had made
      assert.equal((await rows())[0], '…st secret = "<img src=x onerror=alert(1)>";');
      assert.equal(await page.locator('img[src=x]').count(), 0);
      await press('Enter');
      await has(PROSE);
    },
    { dark: theme === 'dark' },
  );

editorTest('each toggle changes the count', PROSE, async ({ page, type, press, status }) => {
  const toggle = (name) => page.getByRole('checkbox', { name }).click();
  await press('Control+f');
  await type('cat');
  await toggle('by word');
  await status('0 of 3');
  await toggle('match case');
  await status('0 of 2');
  await page.getByRole('textbox', { name: 'Find' }).fill('càfe');
  await status('no matches');
  await toggle('loose');
  await status('0 of 1');
  await toggle('regexp');
  await page.getByRole('textbox', { name: 'Find' }).fill('[cs]at');
  await status('0 of 3');
  await press('End', '(');
  await status('unterminated group');
});

editorTest(
  'next and previous wrap around, also with the panel closed',
  'ab ab ab',
  async ({ page, press, status }) => {
    await press('Shift+ArrowRight', 'Shift+ArrowRight', 'Control+f');
    await status('1 of 3');
    await press('Shift+Enter');
    await status('3 of 3');
    // CodeMirror clears an announcement after 200 ms, so each is noted as it is added.
    const announced = await page.locator('.cm-announced').evaluateHandle((element) => {
      const texts = [];
      new MutationObserver(() =>
        texts.push(...Array.from(element.children, (child) => child.textContent)),
      ).observe(element, { childList: true });
      return texts;
    });
    await press('Escape', 'F3', 'Control+g');
    await page.waitForFunction(() => view.state.selection.main.from === 3);
    assert.equal(await page.locator('.cm-search, .cm-searchMatch').count(), 0);
    assert.equal((await announced.jsonValue()).at(-1), 'current match. ab ab ab on line 1.');
  },
);

editorTest(
  'the count follows typing with many cursors',
  'x1 x2 x3',
  async ({ page, type, press, status, has }) => {
    await press('Control+f');
    await type('x');
    await status('1 of 3');
    await page.getByRole('button', { name: 'all', exact: true }).click();
    await page.evaluate(() => view.focus());
    await type('x😀x');
    await has('x😀x1 x😀x2 x😀x3');
    await status('2 of 6');
  },
);

editorTest(
  'a runaway pattern gets a message, and the next one works',
  `${'a'.repeat(60)}!`,
  async ({ page, press, status }) => {
    await press('Control+f');
    await page.getByRole('textbox', { name: 'Find' }).fill('(a+)+\\d?$');
    await status('the regular expression takes too long on this text');
    await page.getByRole('textbox', { name: 'Find' }).fill('a+');
    await status('1 of 1');
  },
  { regexp: true },
);

editorTest(
  'a document that does not fit leaves the editor working',
  '',
  async ({ page, type, press, status }) => {
    await page.evaluate(async () =>
      openEditor('some line\n'.repeat(1e6), { dynsa: await load({ memoryLimit: 8 << 20 }) }),
    );
    await press('Control+f');
    await status('out of memory');
    await press('Escape');
    await type('still');
    assert.deepEqual(await page.evaluate(() => [view.state.sliceDoc(0, 9), ...logged.splice(0)]), [
      'stillsome',
      'out of memory',
    ]);
  },
);

editorTest(
  'random transactions keep the count exact, also while the document is copied',
  '',
  async ({ page }) => {
    console.log(`seed ${seed}`);
    const wrong = await page.evaluate(async (start) => {
      const random = randomFrom(start);
      const parts = ['ab', 'a', 'b', '\n', '😀', '\ud83d', ' '];
      const stringOf = (length) =>
        Array.from({ length }, () => parts[random(parts.length)]).join('');
      openEditor(stringOf(1_000_000));
      search.openSearchPanel(view);
      view.dispatch({ effects: search.setSearchQuery.of({ search: 'ab' }) });
      for (let step = 1; step <= 120; step++) {
        const { length } = view.state.doc;
        const changes = Array.from({ length: 1 + random(4) }, () => random(length)).map((from) => ({
          from,
          to: Math.min(length, from + random(random(9) ? 4 : 2000)),
          insert: stringOf(step === 55 ? 900_000 : random(random(9) ? 4 : 2000)),
        }));
        if (random(4))
          view.dispatch({
            changes,
            userEvent: ['input.type', 'delete.backward', 'input.paste'][random(3)],
          });
        else (random(2) ? commands.undo : commands.redo)(view);
        if (step % 10) continue;
        const cursor = random(view.state.doc.length);
        view.dispatch({ selection: EditorSelection.cursor(cursor) });
        while (!search.getSearchStatus(view).counted) await new Promise(requestAnimationFrame);
        const { count, current } = search.getSearchStatus(view);
        const countIn = (string) => string.split('ab').length - 1;
        if (
          count !== countIn(view.state.doc.toString()) ||
          current !== countIn(view.state.sliceDoc(0, cursor + 2))
        )
          return step;
      }
      return 0;
    }, seed);
    assert.equal(wrong, 0);
    await page.waitForFunction(() => search.getSearchStatus(view).indexed === 1);
  },
);

editorTest(
  'random patterns and texts give what the panel of CodeMirror gives',
  '',
  async ({ page }) => {
    const cases = Number(process.env.CASES || 1000);
    const { wrong, ...summary } = await page.evaluate(
      (given) => comparePanels(...given),
      [seed, cases],
    );
    console.log(`seed ${seed}: ${JSON.stringify(summary)}`);
    assert.equal(wrong.length, 0, wrong.map((each) => JSON.stringify(each)).join('\n'));
    assert.ok(summary.same > 0.8 * cases && summary.matched > 0.3 * cases);
    assert.ok(summary.ranAway <= 1 + cases / 2000);
  },
);

editorTest(
  'a selection of two lines is found with CRLF as the separator',
  'a\r\nb a\r\nb',
  async ({ page, press, status }) => {
    await page.evaluate(() => view.dispatch({ selection: { anchor: 0, head: 3 } }));
    await press('Control+f');
    await status('1 of 2');
  },
  { lineSeparator: '\r\n' },
);

editorTest(
  'a spelling that is typed later is counted',
  'fi ',
  async ({ page, type, press, status }) => {
    await press('Control+f');
    await type('fi');
    await status('1 of 1');
    await page.evaluate(() => view.dispatch({ changes: { from: 3, insert: 'ﬁ' } }));
    await status('1 of 2');
  },
);
