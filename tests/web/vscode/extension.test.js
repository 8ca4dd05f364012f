// The .vsix in a real code-server. The tests share one project, and run in their order.
import assert from 'node:assert/strict';
import {
  cpSync,
  existsSync,
  readdirSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { after, afterEach, test } from 'node:test';

import { launch, screenshot } from '../browser.js';
import { comesTrue, Server, until, Window } from './server.js';

const server = new Server();
const path = (name) => resolve(server.folder, name);
const NOTES = 'first line\r\nthe $(alert) zebra 😀 line\r\nlast line\r\n';
for (const [name, text] of Object.entries({
  'many.txt': 'a needle, a Needle\n'.repeat(60_000),
  'notes.txt': NOTES,
  'words.txt': 'el $el el_ 使用Python编程 café cafe\u0301\r\nhttp://a\r\n',
  'typos.c': 'int a;\n\nchar *receive_buffer;\n\nint b;\n',
  'moves.txt': 'top\na grey heron\nend\n',
  'cells.ipynb': JSON.stringify({
    nbformat: 4,
    nbformat_minor: 2,
    metadata: {},
    cells: [{ cell_type: 'code', metadata: {}, outputs: [], source: ['pelican = 1\n', 'x = 2'] }],
  }),
  'doomed.txt': 'a draft\nthe walrus stays\n',
  'shared.txt': 'one apple\n-\ntwo pears\n-\nthree plums\n',
  'open.txt': 'an otter was only viewed\n',
  'raced.txt': 'the first line\n',
  'original.txt': 'a marmot is erased\nthe rest stays\n',
  'typed.txt': 'an ibis before the typing\n\n',
  'over.txt': `${'y'.repeat(99)}\n`.repeat(15_000),
  'huge.txt': `${'x'.repeat(99)}\n`.repeat(600_000),
}))
  writeFileSync(path(name), text, { mode: 0o644 });
writeFileSync(path('secret.txt'), 'hunter2\nswordfish\n', { mode: 0o600 });
process.umask(0o022);
mkdirSync(join(server.home, '.config/dynsa'), { recursive: true });
writeFileSync(join(server.home, '.config/dynsa/private'), '*.diary\n');
// The project's settings try to overrule the user's.
server.configure({ 'workbench.localHistory.exclude': { 'excluded/*.txt': true } });
mkdirSync(path('.vscode'));
writeFileSync(
  path('.vscode/settings.json'),
  JSON.stringify({
    'dynsa.history.enabled': true,
    'dynsa.history.recordFolders': true,
    '[plaintext]': { 'dynsa.history.enabled': true },
    'workbench.localHistory.exclude': { 'excluded/*.txt': false },
  }),
);

const browser = await launch();
await server.start();
let window = await Window.open(browser, server);

afterEach(({ name }) => screenshot(window.page, `vscode-${name.split(/\W+/, 3).join('-')}`));
after(async () => {
  await browser.close();
  await server.stop();
});

const storedWith = (text) => server.stored().filter((history) => history.includes(text));

async function restart(meanwhile) {
  await window.page.close();
  await server.stop();
  meanwhile?.();
  await server.start();
  window = await Window.open(browser, server);
}

async function deleteLine(own, line, name) {
  const before = readFileSync(path(name), 'utf8');
  await own.press(
    'Control+Home',
    ...Array(line - 1).fill('ArrowDown'),
    'Control+Shift+K',
    'Control+s',
  );
  await until(() => readFileSync(path(name), 'utf8') !== before);
}

async function saveAs(from, to) {
  await window.press('Escape', 'Control+Shift+S');
  await window.page.locator('.quick-input-title').getByText('Save As').waitFor();
  // The dialog proposes a name once it has listed the folder, over whatever was typed until then.
  const name = window.page.locator('.quick-input-box input');
  await until(async () => (await name.inputValue()) === path(from));
  await name.fill(path(to));
  await window.press('Enter');
  await window.page.locator('.tab.active').getByText(to).waitFor();
  await window.edit(to);
}

test('counts past 19,999, and goes to the next and previous match', async () => {
  await window.edit('many.txt');
  await window.run('dynsa: Find with an exact count');
  await window.page.getByPlaceholder('Find', { exact: true }).pressSequentially('needle');
  await window.title('1 of 120,000');
  await window.press('Enter');
  await window.title('2 of 120,000');
  await window.press('Shift+Enter');
  await window.title('1 of 120,000');
  await window.press('Shift+Enter');
  await window.title('120,000 of 120,000');
  await window.page.locator('.statusbar').getByText('60,000 of 60,000').waitFor();
  await window.page.locator('.quick-input-titlebar').getByLabel('match case').click();
  await window.title('1 of 60,000 (match case)');
  assert.deepEqual(server.stored(), []);
});

test("patterns are JavaScript's, and words are VS Code's", async () => {
  const toggle = (name) => window.page.locator('.quick-input-titlebar').getByLabel(name).click();
  const count = async (pattern, title) => {
    await window.page.getByPlaceholder('Find', { exact: true }).fill(pattern);
    await window.page.locator('.quick-input-title').getByText(title).waitFor();
  };
  await window.press('Escape');
  await window.edit('words.txt');
  await window.run('dynsa: Find with an exact count');
  await count('café', 'of 2 (match case)');
  await toggle('whole words');
  await count('Python', 'No matches');
  await count('el', 'of 2 (match case, whole words)');
  await toggle('whole words');
  await toggle('regular expression');
  await count('\\bPython\\b', 'of 1 (match case, regular');
  await count('[\\u4e00-\\u9fa5]', 'of 4 (match case, regular');
  await count('(?<=https?://)\\w\\n', 'of 1 (match case, regular');
  await toggle('regular expression');
});

test('a private file has history, but none is stored', async () => {
  await window.press('Escape');
  await window.edit('secret.txt');
  await deleteLine(window, 1, 'secret.txt');
  assert.match((await window.deleted('hunter', 1))[0], /hunter2/);

  await saveAs('secret.txt', 'copy.txt');
  await deleteLine(window, 1, 'copy.txt');
  assert.match((await window.deleted('swordfish', 1))[0], /swordfish/);
  assert.deepEqual(server.stored(), []);
});

test('no secret is stored, and the list says why', async () => {
  const closed = mkdtempSync(join(tmpdir(), 'sops'));
  for (const [file, reason, first = 'hunter2'] of [
    [join(closed, 'decrypted.yaml'), 'its temporary folder is closed'],
    [path('.env'), 'its name is usual for secrets'],
    [path('server.key'), 'its name is usual for secrets'],
    [join(server.home, '.aws/credentials'), 'its folder is for credentials'],
    [path('run/password.txt'), 'its folder is kept in memory'],
    [path('pasted.txt'), 'it has or had a private key', '-----BEGIN ' + 'PRIVATE KEY-----'],
    [path('my.diary'), 'it is on your list of private files'],
    [path('excluded/a.txt'), 'workbench.localHistory.exclude lists it'],
  ]) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${first}\nthe rest of ${file}\n`);
    await window.press('Escape');
    await window.editPath(file);
    await deleteLine(window, 1, file);
    await window.page.locator('.statusbar').getByText(`because ${reason}`).waitFor();
    assert.equal(await window.whyNotStored(), reason);
  }
  rmSync(closed, { recursive: true });
  assert.deepEqual(server.stored(), []);
});

test('an unnamed text is not stored, with or without a path', async () => {
  const unborn = `vscode-remote://${new URL(server.url).host}${path('run/new.txt')}`;
  const own = await Window.open(browser, server, [['openFile', unborn]]);
  await own.enter('new.txt');
  for (let texts = 0; texts < 2; texts++) {
    await own.page.keyboard.type('hunter2');
    await own.press('Control+Shift+K');
    assert.match((await own.deleted('hunter2', 1))[0], /hunter2/);
    await own.press('Escape');
    assert.equal(await own.whyNotStored(), 'it has no file');
    await own.page.keyboard.type('swordfish');
    await own.run('View: Close Editor');
    await own.page.getByRole('button', { name: "Don't Save" }).click();
    await own.run('File: New Untitled Text File');
    await own.page.locator('.editor-instance .monaco-editor.focused').waitFor();
  }
  await own.deleted('hunter2', 0, ' in all files');
  await own.page.close();
  assert.deepEqual(server.stored(), []);
});

test('a deleted line is found after a restart, and put back', async () => {
  await window.press('Escape');
  await window.edit('notes.txt');
  await deleteLine(window, 2, 'notes.txt');
  await window.page
    .locator('.notifications-toasts')
    .getByText('dynsa stores the files that you change')
    .waitFor();
  await until(() => storedWith('zebra').length === 1);
  assert.equal(statSync(server.store).mode & 0o077, 0);
  await restart();
  await window.edit('notes.txt');
  assert.match(
    (await window.deleted('ZEBRA alert', 1))[0],
    /the \$\u200b\(alert\) zebra 😀 line\s.* 20\d\d.*line 2/,
  );
  const shown = window.page.locator('.monaco-diff-editor .view-line').getByText('zebra').first();
  const list = await window.page.locator('.quick-input-widget').boundingBox();
  // The preview is drawn anew for each key that was typed. The list must not cover it.
  await until(async () => (await shown.boundingBox())?.y > list.y + list.height);
  await screenshot(window.page, 'vscode-list');
  await window.page.keyboard.insertText(' quagga');
  await window.page.locator('.tab').getByText('No passage').waitFor();
  await shown.waitFor({ state: 'detached' });
  await screenshot(window.page, 'vscode-list-empty');
  await window.press('Control+Backspace');
  await shown.waitFor();
  await window.press('Enter');
  await window.page.locator('.tab.active.dirty').waitFor();
  await window.press('Control+s');
  await until(() => readFileSync(path('notes.txt'), 'utf8') === NOTES);
});

test('a passage is inserted, its version opens, and a read-only editor says so', async () => {
  await window.edit('moves.txt');
  await deleteLine(window, 2, 'moves.txt');
  await window.deleted('heron', 1);
  await window.press('Alt+Enter');
  await window.page
    .locator('.tab.active')
    .getByText(/version \d+ of moves.txt/)
    .waitFor();
  await window.run('View: Close Editor');
  await window.edit('moves.txt');
  await window.run('File: Set Active Editor Read-only in Session');
  await window.deleted('heron', 1);
  await window.press('Enter');
  await window.page.locator('.notifications-toasts').getByText('read-only').waitFor();
  await window.page.locator('.tab.active').getByText('a grey heron').waitFor();
  await window.run('View: Revert and Close Editor');
  await window.edit('moves.txt');
  await window.run('File: Reset Active Editor Read-only in Session');
  await window.deleted('heron', 1);
  await window.press('Shift+Enter');
  await window.page.locator('.tab.active.dirty').waitFor();
  await window.press('Control+s');
  await until(() => readFileSync(path('moves.txt'), 'utf8') === 'a grey heron\ntop\nend\n');
});

test('a misspelt name finds near matches, and the list says so', async () => {
  await window.edit('typos.c');
  await deleteLine(window, 3, 'typos.c');
  await (await window.openList()).fill('recieve_buffer');
  await window.title('Deleted text: 1 found, only near matches');
  await window.press('Enter');
  await window.page.locator('.tab.active.dirty').waitFor();
  await window.press('Control+s');
  await until(() => readFileSync(path('typos.c'), 'utf8').includes('receive_buffer'));
});

test("a line of a notebook's cell is found, and restored", async () => {
  await window.page.locator('.explorer-folders-view').getByText('cells.ipynb').dblclick();
  const line = window.page.locator('.cell-editor-container .view-line').getByText('pelican');
  await line.click();
  await window.press('Control+Shift+K');
  await line.waitFor({ state: 'hidden' });
  await window.deleted('pelican', 1);
  await window.press('Enter');
  await line.waitFor();
  await window.run('View: Revert and Close Editor');
});

test('history follows a renaming in VS Code', async () => {
  await window.edit('doomed.txt');
  await deleteLine(window, 1, 'doomed.txt');
  await window.page.locator('.explorer-folders-view').getByText('doomed.txt').click();
  await window.press('F2');
  await window.page.locator('.explorer-folders-view input').fill('fated.txt');
  await window.press('Enter');
  await until(() => storedWith('walrus').length === 1 && storedWith('fated.txt').length === 1);
  await window.edit('fated.txt');
  assert.match((await window.deleted('draft', 1))[0], /a draft/);
});

test('files changed elsewhere are taken in: a renamed, an edited and a removed one', async () => {
  await window.press('Escape');
  await window.edit('notes.txt');
  await deleteLine(window, 2, 'notes.txt');
  await window.run('View: Close All Editors');
  await restart(() => {
    renameSync(path('notes.txt'), path('moved.txt'));
    rmSync(path('fated.txt'));
  });
  await window.edit('moved.txt');
  assert.match((await window.deleted('zebra', 1))[0], /zebra/);
  await window.press('Escape');
  // VS Code's watcher starts by itself, and tells of nothing before that.
  await until(() => {
    writeFileSync(path('moved.txt'), 'first line\r\n');
    return comesTrue(
      window.page
        .locator('.view-line')
        .getByText('last')
        .waitFor({ state: 'hidden', timeout: 3000 }),
    );
  }, 20);
  assert.match((await window.deleted('last', 1))[0], /last line/);
  await window.press('Escape');
  assert.match(
    (await window.deleted('walrus', 1, ' in all files'))[0],
    /the walrus stays.*fated.txt \(removed\)/s,
  );
  await window.press('Enter');
  await window.page.locator('.tab.active.dirty').getByText('fated.txt').waitFor();
  await window.press('Control+s');
  await until(() => readFileSync(path('fated.txt'), 'utf8').includes('the walrus stays'));
});

test('a file that is removed while its tab is open is found', async () => {
  await window.edit('open.txt');
  rmSync(path('open.txt'));
  assert.match((await window.deleted('otter', 1, ' in all files'))[0], /open.txt \(removed\)/);
  await window.press('Enter');
  await until(() => existsSync(path('open.txt')));
});

test('a change from outside that a save overwrites is a version', async () => {
  await window.edit('raced.txt');
  await window.page.keyboard.type('mine ');
  await window.page.locator('.tab.active.dirty').waitFor();
  writeFileSync(path('raced.txt'), 'the first line\na lemur from outside\n');
  await window.press('Control+s');
  await window.page.getByRole('button', { name: 'Overwrite' }).click();
  await until(() => readFileSync(path('raced.txt'), 'utf8') === 'mine the first line\n');
  assert.match((await window.deleted('lemur', 1))[0], /a lemur from outside/);
});

test('erasing a file that was saved under a new name leaves no copy', async () => {
  await window.press('Escape');
  await window.edit('original.txt');
  await deleteLine(window, 1, 'original.txt');
  await until(() => storedWith('marmot').length);
  await saveAs('original.txt', 'renamed.txt');
  await window.run('dynsa: Erase the history of this file');
  await window.page.getByRole('button', { name: 'Erase', exact: true }).click();
  await until(() => !storedWith('marmot').length);
  await window.deleted('marmot', 0, ' in all files');
  assert.deepEqual(storedWith('marmot'), []);
});

test('typing that never pauses is stored before a kill', async () => {
  await window.press('Escape');
  await window.edit('typed.txt');
  await window.press('Control+Shift+K');
  await window.page.keyboard.type('a narwhal');
  await until(async () => {
    await window.page.keyboard.type('x');
    return storedWith('narwhal').length;
  });
  await restart();
  assert.match((await window.deleted('narwhal', 1, ' in all files'))[0], /typed.txt/);
});

test('a history that is over the cap is told of', async () => {
  await window.press('Escape');
  await window.edit('over.txt');
  await deleteLine(window, 1, 'over.txt');
  await window.page.locator('.notifications-toasts').getByText('over the cap').waitFor();
});

test('two windows both keep what they deleted, and erasing reaches both', async () => {
  await window.press('Escape');
  await window.edit('shared.txt');
  await deleteLine(window, 1, 'shared.txt');
  await until(() => storedWith('shared.txt').length === 1);
  const other = await Window.open(browser, server);
  await other.edit('shared.txt');
  await other.page.keyboard.type('a plan');
  await other.press('Control+Shift+K');
  await window.press('ArrowDown', 'ArrowDown', 'ArrowDown', 'Control+Shift+K');
  await until(() => storedWith('a plan').length);
  for (const scope of ['', ' in all files']) {
    for (const lost of ['one apple', 'three plums', 'a plan']) {
      await until(async () => {
        await (await window.openList(scope)).fill(lost);
        await window.page
          .locator('.quick-input-title')
          .getByText(/: [01] found/)
          .waitFor();
        const rows = await window.rows.allInnerTexts();
        await window.press('Escape');
        return rows.length === 1 && rows[0].includes(lost);
      });
    }
  }
  await window.run('dynsa: Erase all history');
  await window.page.getByRole('button', { name: 'Erase', exact: true }).click();
  await until(() => !server.stored().length);
  await other.page.keyboard.type('new');
  await until(() => storedWith('shared.txt').length === 1);
  assert.deepEqual(storedWith('apple'), []);
  await other.page.close();
});

// The extension of commit 91df033 wrote it, about a file in a folder that no system has. It had cut two lines.
test('a history of format 1 opens whole', async () => {
  await restart(() => {
    cpSync(`${process.env.ROOT}/tests/text/manifest/format-2/vscode`, server.releasedHistories, {
      recursive: true,
    });
    writeFileSync(join(server.releasedHistories, 'junk.history'), 'junk');
  });
  await window.page.locator('.notifications-toasts').getByText('is damaged').waitFor();
  assert.deepEqual(readdirSync(server.releasedHistories), ['junk.history.damaged']);
  // The cuts have their stored dates. The rest went with the file, whose removal has the date of the
  // nearest folder that exists.
  const removed = statSync('/').mtime.getFullYear();
  const years = { 'an early cut': 2026, 'the old idea': 2026, 'café 😀 end': removed };
  for (const [lost, year] of Object.entries(years)) {
    const [row] = await window.deleted(lost, 1, ' in all files');
    assert.match(row, new RegExp(`${lost}.* ${year}.*/dynsa-kept/kept.txt \\(removed\\)`, 's'));
    await window.press('Escape');
  }
});

test("a project's settings cannot turn recording on", () => {
  assert.deepEqual(
    readdirSync(server.store).filter((name) => /\.(recording|folder)$/.test(name)),
    [],
  );
});

test('a huge file gets a plain message', async () => {
  await window.page.locator('.explorer-folders-view').getByText('huge.txt').dblclick();
  await window.page.locator('.view-line').getByText('xxxx').first().waitFor();
  await window.run('dynsa: Search deleted text');
  await window.page
    .locator('.notifications-toasts')
    .getByText('VS Code does not give extensions a file of more than 50 MB')
    .waitFor();
});

test('with history turned off by the user and on by the project, nothing is stored', async () => {
  await restart(() => server.configure({ 'dynsa.history.enabled': false }));
  await window.edit('moved.txt');
  await deleteLine(window, 1, 'moved.txt');
  assert.match((await window.deleted('first', 1))[0], /first line/);
  await window.press('Escape');
  assert.equal(await window.whyNotStored(), 'dynsa.history.enabled is off');
  assert.deepEqual(storedWith('moved.txt'), []);
});
