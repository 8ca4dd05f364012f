// A history is stored, loaded and erased.
/* global commands, logged, openEditor, search, view, withConfig */
import assert from 'node:assert/strict';

import { editorTest } from './editor.js';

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
