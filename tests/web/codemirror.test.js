// A real CodeMirror in a real Chromium, driven by keys.
/* global asReadOnly, commands, comparePanels, EditorSelection, load, logged, openEditor, randomFrom, search, view, withConfig */
import assert from 'node:assert/strict';
import { after, test } from 'node:test';

import { buildAndServe, launch, screenshot } from './browser.js';
import { seed } from './random.js';

const url = `${await buildAndServe('page')}/index.html`;
const browser = await launch();
after(() => browser.close());

/** A test with a page of its own, on which nothing may throw. */
function editorTest(name, doc, run, config = {}) {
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

const PROSE =
  'The cat sat.\nA Cat, a catalogue and a café.\nconst secret = "<img src=x onerror=alert(1)>";\nThe last cat.\n';

const OLD_FUNCTION =
  'function total(items) {\n  let net = Decimal(0);\n  net = net.add(items);\n  return net.round(CENTS);\n}\n';
const OLD_CODE = `${'// é\n'.repeat(60)}\n${OLD_FUNCTION}\nexport { total };\n`;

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
  'stored history takes in a change made elsewhere, and can be erased',
  '',
  async ({ page, press, status, rows }) => {
    const open = (doc) =>
      page.evaluate(async (text) => {
        view.destroy();
        await new Promise((resolve) => setTimeout(resolve)); // the save is passed on in a microtask
        openEditor(text, {
          storage: { load: () => window.stored, save: (bytes) => void (window.stored = bytes) },
        });
      }, doc);
    await open('the first line\nsecond line\nthe third line\n');
    await page.waitForFunction(() => search.getSearchStatus(view).copied === 1);
    await press('Shift+ArrowDown', 'Delete');
    await open('second line\n');
    await press('Control+Shift+F');
    await status('passages: 2');
    assert.deepEqual(await rows(), ['the third line', 'the first line']);
    await page.getByRole('button', { name: 'erase history' }).click();
    await page.getByRole('button', { name: 'really erase' }).click();
    await status('nothing found');
    assert.ok(
      await page.evaluate(() => !new TextDecoder().decode(window.stored).includes('third')),
    );
  },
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

/** In the page: storages whose calls can be held back or made to fail, and what a test asks of them. */
function installStorages() {
  window.storageOf = () => {
    const storage = {
      load: async () => storage.bytes,
      save: async (bytes) => {
        await storage.gate;
        if (storage.fails) throw new Error('the disk is full');
        storage.bytes = bytes;
      },
      has: (word) => new TextDecoder().decode(storage.bytes).includes(word),
    };
    return storage;
  };
  window.until = async (condition) => {
    while (!condition()) await new Promise(requestAnimationFrame);
  };
  window.openAndCut = async (storage) => {
    openEditor('secret\nstays\n', { storage });
    await window.until(() => search.getSearchStatus(view).copied === 1);
    commands.deleteLine(view);
    await window.until(() => storage.has('secret'));
  };
}

editorTest(
  'a new storage gets the new document, and the old one keeps its own',
  '',
  async ({ page }) => {
    await page.evaluate(installStorages);
    const stored = await page.evaluate(async () => {
      const [first, second] = [window.storageOf(), window.storageOf()];
      await window.openAndCut(first);
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: 'another' },
        effects: withConfig({ storage: second }),
      });
      await window.until(() => second.has('another'));
      return [first.has('another'), second.has('stays')];
    });
    assert.deepEqual(stored, [false, false]);
  },
);

for (const trouble of ['a slow save', 'a save that fails'])
  editorTest(
    `erased history stays erased after ${trouble}`,
    '',
    async ({ page, press, status }) => {
      await page.evaluate(installStorages);
      const outcome = await page.evaluate(async (fails) => {
        const storage = (window.storage = window.storageOf());
        await window.openAndCut(storage);
        Object.assign(
          storage,
          fails ? { fails } : { gate: new Promise((resolve) => (storage.open = resolve)) },
        );
        const erased = search.eraseHistory(view).then(
          () => 'erased',
          (error) => error.message,
        );
        const early = fails ? await erased : undefined;
        openEditor('stays\n', { storage });
        return [early, ...logged.splice(0)];
      }, trouble.includes('fails'));
      assert.deepEqual(
        outcome,
        trouble.includes('fails') ? ['the disk is full', 'the disk is full'] : [undefined],
      );
      await press('Control+Shift+F');
      await page.evaluate(() => {
        window.storage.fails = false;
        window.storage.open?.();
      });
      await status('nothing found');
      await page.waitForFunction(() => !window.storage.has('secret'));
      await page.evaluate(() => logged.splice(0)); // a save of the new editor may have failed too
    },
  );

editorTest('a second tab does not bring erased history back', '', async ({ page }) => {
  await page.evaluate(installStorages);
  const cameBack = await page.evaluate(async () => {
    const storage = window.storageOf();
    await window.openAndCut(storage);
    const tab = view;
    window.view = undefined;
    openEditor('stays\n', { storage: { ...storage } });
    await window.until(() => search.getSearchStatus(view).copied === 1);
    await search.eraseHistory(view);
    tab.dispatch({ changes: { from: 0, insert: 'later' } });
    await window.until(() => storage.has('later'));
    return storage.has('secret');
  });
  assert.equal(cameBack, false);
});

editorTest(
  'finding does not wait for a load, whose history joins in when it comes',
  '',
  async ({ page, type, press, status }) => {
    await page.evaluate(installStorages);
    await page.evaluate(async () => {
      const storage = window.storageOf();
      await window.openAndCut(storage);
      const load = () => new Promise((resolve) => (window.answer = () => resolve(storage.bytes)));
      openEditor('stays\n', { storage: { load, save: storage.save } });
    });
    await press('Control+f');
    await type('s');
    await status('1 of 2');
    await page.evaluate(() => commands.deleteLine(view));
    await page.evaluate(() => window.answer());
    await press('Control+Shift+F');
    await status('passages: 1');
    assert.equal(
      await page.getByRole('region', { name: 'Preview' }).textContent(),
      'secret\nstays\n',
    );
  },
);
