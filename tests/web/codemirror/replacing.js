// Replacing, with the meaning that patterns have in JavaScript.
/* global asReadOnly, openEditor, search, view */
import assert from 'node:assert/strict';

import { screenshot } from '../browser.js';
import { editorTest } from './editor.js';

editorTest(
  'groups, escapes and empty matches are replaced as by a RegExp',
  'a=1\nbb=22\n'.repeat(1500),
  async ({ page, has }) => {
    const replace = (query) =>
      page.evaluate((fields) => {
        view.dispatch({ effects: search.setSearchQuery.of(fields) });
        search.replaceAll(view);
      }, query);
    await replace({ search: '(\\w+)=(\\d+)', replace: '$2\\t$1$$$&$12', regexp: true });
    const once = 'a=1\nbb=22\n'.repeat(1500).replace(/(\w+)=(\d+)/g, '$2\t$1$$$&$12');
    await has(once);
    await replace({ search: '^', replace: '>' });
    await has(once.replace(/^/gm, '>'));
  },
);

editorTest(
  'a read-only editor offers no change',
  'ab',
  async ({ page, type, press, status }) => {
    await press('Control+f');
    await type('a');
    await status('1 of 1');
    await page.evaluate(() => search.replaceAll(view));
    assert.equal(await page.getByRole('button', { name: 'replace all' }).count(), 0);
    assert.equal(await page.evaluate(() => view.state.doc.toString()), 'ab');
  },
  { readOnly: true },
);

editorTest('patterns mean what they mean in JavaScript', '', async ({ page, has }) => {
  for (const [doc, query, expected, config] of [
    ['a\nb', { search: '(.*)', replace: '"$1",' }, '"a",\n"b",'],
    ['ab', { search: '.*?', replace: '-' }, '-a-b-'],
    ['a\n', { search: '^', replace: '> ' }, '> a\n> '],
    [
      'el $el',
      { search: 'el', replace: 'node', regexp: false, wholeWord: true },
      'node $el',
      { wordChars: '$' },
    ],
    ['café cafe\u0301', { search: 'café', replace: 'x', regexp: false }, 'x x'],
    ['café cafe', { search: 'cafe', replace: 'x', regexp: false }, 'café x'],
    ['使用Python编程', { search: '\\bPython\\b', replace: 'C' }, '使用C编程'],
    ['a字\n', { search: '[\\u4e00-\\u9fa5][^]', replace: '' }, 'a'],
    ['é1', { search: '\\p{Letter}', replace: '' }, '1'],
    ['http://ab', { search: '(?<=https?://)\\w', replace: '_' }, 'http://_b'],
    ['a=1', { search: '(?<key>\\w)=(?<value>\\d)', replace: '$<value>=$<key>' }, '1=a'],
    ['\ud83d TODO\nb', { search: '^.*TODO.*$', replace: 'done' }, 'done\nb'],
    [
      'cat Cat CAT',
      { search: 'cat', replace: 'dog', regexp: false, keepCase: true },
      'dog Dog DOG',
    ],
    ['a,b', { search: ',', replace: '\\n' }, 'a\nb', { lineSeparator: '\r\n' }],
    [`${'.'.repeat(57)}…`, { search: '.'.repeat(60), replace: '!', regexp: false }, '!'],
  ]) {
    await page.evaluate(
      ([text, fields, options]) => {
        openEditor(JSON.parse(text), options);
        view.dispatch({ effects: search.setSearchQuery.of({ regexp: true, ...fields }) });
        search.replaceAll(view);
      },
      [JSON.stringify(doc), query, config],
    );
    await has(expected);
    assert.equal(await page.evaluate(() => view.state.doc.lines), expected.split('\n').length);
  }
});

editorTest(
  'finding and replacing keep to a selection',
  'ab ab ab ab',
  async ({ page, press, status, has }) => {
    await press('Control+f');
    await page.evaluate(() => view.dispatch({ selection: { anchor: 1, head: 10 } }));
    await page.getByRole('checkbox', { name: 'in selection' }).click();
    await page.getByRole('textbox', { name: 'Find' }).fill('ab');
    await status('0 of 2');
    await screenshot(page, 'in-selection');
    await page.getByRole('textbox', { name: 'Replace' }).fill('xyz');
    await page.getByRole('button', { name: 'replace all' }).click();
    await has('ab xyz xyz ab');
  },
);

editorTest(
  'replacing all shows, outlasts an edit, and ends with the right to edit',
  '',
  async ({ page, press, status }) => {
    const start = () =>
      page.evaluate(() => {
        view.dispatch({
          effects: search.setSearchQuery.of({ search: '(a)', replace: '$1b', regexp: true }),
        });
        search.replaceAll(view);
        return search.getSearchStatus(view).replacing;
      });
    const lengthAtEnd = async () => {
      await page.waitForFunction(() => !search.getSearchStatus(view).replacing);
      return page.evaluate(() => view.state.doc.length);
    };
    await page.evaluate(() => openEditor('a\n'.repeat(60_000)));
    await press('Control+f');
    assert.ok(await start());
    await status('replacing…');
    await page.evaluate(() => view.dispatch({ changes: { from: 0, insert: 'x' } }));
    assert.equal(await lengthAtEnd(), 180_001);
    await page.evaluate(() => {
      search.replaceAll(view);
      view.dispatch({ effects: asReadOnly() });
    });
    assert.equal(await lengthAtEnd(), 180_001);
  },
);
