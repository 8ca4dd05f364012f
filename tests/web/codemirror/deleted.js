// Deleted text is listed, previewed and restored.
/* global commands, search, view */
import assert from 'node:assert/strict';

import { screenshot } from '../browser.js';
import { editorTest } from './editor.js';

const OLD_FUNCTION =
  'function total(items) {\n  let net = Decimal(0);\n  net = net.add(items);\n  return net.round(CENTS);\n}\n';
const OLD_CODE = `${'// é\n'.repeat(60)}\n${OLD_FUNCTION}\nexport { total };\n`;

editorTest(
  'a composition is one step, and its drafts are not deleted text',
  '',
  async ({ page, press, status, has, rows }) => {
    const session = await page.context().newCDPSession(page);
    for (const text of ['n', 'に', 'にほ', 'にほん']) {
      await session.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      });
      await has(text);
    }
    await session.send('Input.insertText', { text: '日本' });
    await has('日本');
    await page.waitForFunction(() => !view.composing);
    await page.evaluate(() => commands.deleteLine(view));
    await press('Control+Shift+F');
    await page.keyboard.insertText('に');
    await status('nothing found');
    await page.getByRole('combobox').fill('本');
    await status('passages: 1');
    assert.deepEqual(await rows(), ['日本']);
  },
);

editorTest(
  'a misspelt name is found with the toggle, and among deleted text by itself',
  'char *receive_buffer;\nthe receive_buffers',
  async ({ page, type, press, status, rows }) => {
    await press('Control+f');
    await type('recieve_buffer');
    await status('no matches');
    await page.getByLabel('typos').check();
    await page.waitForFunction(() => search.getSearchStatus(view).count === 2);
    await page.getByLabel('typos').uncheck();
    await page.evaluate(() => {
      view.dispatch({ changes: { from: 0, to: view.state.doc.line(2).from } });
      view.focus();
    });
    await press('Control+Shift+F');
    await page.getByRole('combobox').fill('recieve_buffer');
    await status('only near matches: 1');
    assert.deepEqual(await rows(), ['char *receive_buffer;']);
  },
);

editorTest(
  'what was typed and at once erased is found, and an undone deletion is not',
  'keep',
  async ({ type, press, status, rows }) => {
    for (let round = 0; round < 3; round++) await press('Control+a', 'Delete', 'Control+z');
    await press('End');
    await type('oops');
    await press('Control+Backspace', 'Control+Shift+F');
    await type('o');
    await status('passages: 1');
    assert.deepEqual(await rows(), ['keepoops']);
  },
);

editorTest(
  'the keyboard reaches both tabs and all of a long list',
  '',
  async ({ page, press, status }) => {
    await page.evaluate(() => {
      for (let i = 0; i <= 70; i++)
        view.dispatch({
          changes: { from: 0, to: view.state.doc.length, insert: `the draft no. ${i}` },
        });
    });
    await press('Control+f', 'Shift+Tab', 'ArrowRight', 'Tab');
    await status('passages: 50 or more');
    // Exactly to the 50th row: scrolling may already have brought the rows after it.
    await press(...Array(6).fill('PageDown'), 'ArrowDown');
    await status('passages: 70');
    await press('ArrowDown');
    const chosen = await page.getByRole('combobox').getAttribute('aria-activedescendant');
    assert.equal(
      await page.locator(`#${chosen}[aria-selected=true] code`).textContent(),
      'the draft no. 19',
    );
    assert.equal(
      await page.getByRole('region', { name: 'Preview' }).textContent(),
      'the draft no. 19',
    );
  },
);

editorTest(
  'a rewritten function is found by two words, previewed, and restored in one step',
  OLD_CODE,
  async ({ page, type, press, status, has, rows }) => {
    const preview = page.getByRole('region', { name: 'Preview' });
    const rewritten = `// 😀\n${OLD_CODE.replace(/ {2}let net[^}]*/, '  return sum(items);\n')}`;
    await page.setViewportSize({ width: 375, height: 600 });
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.evaluate((insert) => {
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    }, rewritten);
    await press('Control+Shift+F');
    await type('cents decimal');
    await status('passages: 1');
    assert.deepEqual(await rows(), ['return net.round(CENTS);']);
    assert.equal(await page.getByRole('option').locator('small').textContent(), 'line 62');
    assert.ok((await page.getByRole('option').locator('code').boundingBox()).width > 200);
    assert.equal(await preview.textContent(), OLD_CODE);
    assert.match((await preview.locator('del').allTextContents()).join(), /Decimal.*CENTS/s);
    await screenshot(page, 'deleted-narrow');
    await page.getByRole('button', { name: 'copy' }).click();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), OLD_FUNCTION);
    await page.getByRole('combobox').press('Alt+Enter');
    await page.getByRole('listbox').waitFor({ state: 'hidden' });
    await press('Alt+Enter', 'Enter');
    await has(`// 😀\n${OLD_CODE}`);
    await press('Control+z');
    await has(rewritten);
    await press('Control+Home');
    await status('passages: 1');
    await page.getByRole('button', { name: 'insert' }).dblclick();
    await has(OLD_FUNCTION + rewritten);
  },
);

editorTest(
  'a passage of megabytes is previewed whole',
  `${'a line that is lost\n'.repeat(200_000)}the needle\n`,
  async ({ page, type, press, status }) => {
    await page.waitForFunction(() => search.getSearchStatus(view).copied === 1);
    await press('Control+a', 'Delete', 'Control+Shift+F');
    await type('needle');
    await status('passages: 1');
    const preview = page.getByRole('region', { name: 'Preview' });
    assert.equal(await preview.evaluate((pre) => pre.textContent.length), 4_000_011);
    const [outer, match] = [
      await preview.boundingBox(),
      await preview.getByText('the needle').boundingBox(),
    ];
    assert.ok(match.y >= outer.y && match.y < outer.y + outer.height);
  },
);

editorTest(
  'deleted text keeps its chosen row through an edit, and takes any pattern',
  'the first line\nstays\nhttp://two.example\nstays\nthe last line\n',
  async ({ page, press, status, rows }) => {
    await page.evaluate(() => {
      for (const number of [1, 2, 3]) {
        const { from, to } = view.state.doc.line(number);
        view.dispatch({ changes: { from, to: to + 1 } });
      }
    });
    await press('Control+Shift+F');
    await status('passages: 3');
    await press('ArrowDown');
    await page.evaluate(() => view.dispatch({ changes: { from: 0, insert: 'something new\n' } }));
    await page.evaluate(() => view.dispatch({ changes: { from: 0, to: 14 } }));
    await status('passages: 4');
    assert.match(await page.locator('[role=option][aria-selected=true] code').textContent(), /two/);
    await page.evaluate(() =>
      view.dispatch({
        effects: search.setSearchQuery.of({ search: '(?<=https?://)\\w', regexp: true }),
      }),
    );
    await status('passages: 1');
    assert.deepEqual(await rows(), ['http://two.example']);
  },
);
