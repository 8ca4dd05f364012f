// The editor, Neovim, VS Code and the command, on one store.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';

import { launch } from '../browser.js';
import { Server, until, Window } from './server.js';

const { BUILT, ROOT } = process.env;
const HOSTS = ['editor', 'neovim', 'vscode'];
const server = new Server();
const path = (host) => join(server.folder, `${host}.txt`);
const read = (host) => readFileSync(path(host), 'utf8');
const lost = (host) => `def total_of_${host}(items):\n    return sum(items)\n`;
const rest = (host) => `print("the rest of ${host}")\n`;
const isWhole = (host) => read(host) === lost(host) + rest(host);

function run(program, ...operands) {
  const env = { ...server.env, LANG: 'C.UTF-8' };
  return execFileSync(program, operands, { cwd: server.folder, env, encoding: 'utf8' });
}

const tmux = (...operands) =>
  run('tmux', '-u', '-f', '/dev/null', '-S', join(server.home, 'tmux'), ...operands);
const see = (text) => until(() => tmux('capture-pane', '-p').includes(text));

async function inEditor(act) {
  tmux('new-window', `"${BUILT}/dynsa-edit" editor.txt; echo has ended; cat`);
  await see('^Q Quit');
  await act((...keys) => tmux('send-keys', ...keys));
  tmux('send-keys', 'C-s', 'C-q');
  await see('has ended');
}

function inNeovim(...commands) {
  const setup = `set undofile undodir=${server.home} rtp+=${ROOT}/editor-demo/neovim | let g:dynsa_library = '${BUILT}/libdynsa.so'`;
  const flags = ['--headless', '--clean', '-n', '--cmd', setup];
  run('nvim', ...flags, ...[...commands, 'wall', 'qall'].flatMap((command) => ['-c', command]));
}

process.umask(0o022);
for (const host of HOSTS) writeFileSync(path(host), lost(host) + rest(host));
tmux('new-session', '-d', '-x', '200', '-y', '24', 'cat');
const browser = await launch();
await server.start();
let window = await Window.open(browser, server);

after(async () => {
  tmux('kill-server');
  await browser.close();
  await server.stop();
});

const RESTORERS = {
  command() {
    const rows = run(`${BUILT}/dynsa`, 'search', '--json', 'total_of').trim().split('\n');
    assert.deepEqual(
      rows.map((row) => JSON.parse(row).text),
      HOSTS.map(lost).reverse(),
    );
    for (const row of rows) run(`${BUILT}/dynsa`, 'restore', JSON.parse(row).id);
  },
  async editor() {
    for (const host of HOSTS)
      await inEditor(async (press) => {
        press('C-r', 'C-a', `total_of_${host}`);
        await see('1 of 1');
        await see(`total_of_${host}(items)`);
        press('C-y');
        await see('Restored');
      });
  },
  neovim() {
    for (const host of HOSTS)
      inNeovim(
        'lua vim.ui.select = function(items, _, chosen) chosen(items[1]) vim.g.done = true end',
        `DynsaHistoryAll total_of_${host}`,
        'lua assert(vim.wait(60000, function() return vim.g.done end))',
      );
  },
  async vscode() {
    for (const host of HOSTS) {
      await window.deleted(`total_of_${host}`, 1, ' in all files');
      await window.press('Enter');
      await window.page.locator('.tab.active.dirty').getByText(`${host}.txt`).waitFor();
      await window.press('Control+s');
      await until(() => isWhole(host));
    }
  },
};

test('a function that was deleted in any host is restored from each, and by the command', async () => {
  await inEditor((press) => press('C-x', 'C-x'));
  inNeovim('edit neovim.txt', '1,2delete');
  await window.edit('vscode.txt');
  await window.press('Shift+ArrowDown', 'Shift+ArrowDown', 'Delete', 'Control+s');
  await until(() => read('vscode') === rest('vscode'));
  await window.run('View: Close All Editors');
  await until(() => server.stored().length === HOSTS.length);
  assert.deepEqual(HOSTS.map(read), HOSTS.map(rest));

  const copy = join(server.home, 'copy');
  cpSync(server.store, copy, { recursive: true });
  for (const [name, restore] of Object.entries(RESTORERS)) {
    rmSync(server.store, { recursive: true });
    cpSync(copy, server.store, { recursive: true });
    for (const host of HOSTS) writeFileSync(path(host), rest(host));
    await restore();
    assert.deepEqual(HOSTS.filter(isWhole), HOSTS, name);
  }
});

test('with recordFolders, what git destroys in files that were never open is restored', async () => {
  const draft = join(server.folder, 'new/draft.py');
  const isStored = (text) => server.stored().some((history) => history.includes(text));
  await window.page.close();
  await server.stop();
  server.configure({
    'dynsa.history.recordFolders': true,
    '[sql]': { 'dynsa.history.enabled': false },
  });
  for (const [name, text] of Object.entries({
    '.gitignore': '*.log\n',
    'a.log': 'zqleft',
    'a.sql': 'zqleft',
    '.env': 'zqleft',
    'z.txt': 'zqfirst\n',
  }))
    writeFileSync(join(server.folder, name), text);
  run('git', 'init', '-q');
  run('git', 'add', '.');
  await server.start();
  window = await Window.open(browser, server);
  await until(() => isStored('zqfirst'));

  // VS Code's watcher starts by itself, and tells of nothing before that.
  await until(() => {
    writeFileSync(join(server.folder, `probe-${Math.floor(Date.now() / 500)}.txt`), 'zqprobe');
    return isStored('zqprobe');
  });
  mkdirSync(join(server.folder, 'new'));
  writeFileSync(draft, 'def retry_delay(n): pass\n');
  writeFileSync(join(server.folder, 'new/b.log'), 'zqleft');
  await until(() => isStored('retry_delay'));
  run('git', 'clean', '-qfd');
  await window.deleted('delay retry', 1, ' in all files');
  await window.press('Enter');
  await window.page.locator('.tab.active.dirty').getByText('draft.py').waitFor();
  await window.press('Control+s');
  await until(() => readFileSync(draft, 'utf8') === 'def retry_delay(n): pass\n');
  assert.ok(!isStored('zqleft'));
});
