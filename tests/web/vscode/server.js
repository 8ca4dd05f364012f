// A real code-server on loopback, with the extension installed, and windows of it in Chromium.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'workbench.enableExperiments': false,
  'workbench.startupEditor': 'none',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'chat.disableAIFeatures': true,
  'dynsa.history.capMegabytes': 1,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'window.dialogStyle': 'custom',
  'editor.quickSuggestions': { other: 'off' },
  'workbench.editorLargeFileConfirmation': 1000,
};

/** Whether a wait ends before its timeout. */
export const comesTrue = (wait) =>
  wait.then(
    () => true,
    () => false,
  );

export async function until(condition, mostPolls = 1200) {
  for (let polls = 0; !(await condition()); polls++) {
    assert.ok(polls < mostPolls, `never came true: ${condition}`);
    await setTimeout(50);
  }
}

export class Server {
  constructor() {
    const home = resolve(mkdtempSync('code-server-'));
    this.folder = join(home, 'project');
    this.store = join(home, '.local/state/dynsa');
    this.releasedHistories = join(home, 'data/User/globalStorage/dynsa.dynsa/histories');
    mkdirSync(this.folder);
    chmodSync(home, 0o755);
    this.home = home;
    mkdirSync(join(home, 'data/User'), { recursive: true });
    this.settingsFile = join(home, 'data/User/settings.json');
    this.configure({});
    this.flags = [
      '--user-data-dir',
      join(home, 'data'),
      '--extensions-dir',
      join(home, 'extensions'),
    ];
    // An empty gallery keeps it from asking a marketplace.
    this.env = {
      PATH: `${dirname(process.env.CODE_SERVER)}:${process.env.PATH}`,
      HOME: home,
      XDG_RUNTIME_DIR: join(this.folder, 'run'),
      EXTENSIONS_GALLERY: '{}',
    };
    execFileSync(
      process.env.CODE_SERVER,
      [...this.flags, '--install-extension', process.env.VSIX],
      { env: this.env },
    );
  }

  /** For the next start. */
  configure(settings) {
    writeFileSync(this.settingsFile, JSON.stringify({ ...SETTINGS, ...settings }));
  }

  async start() {
    const flags = [
      '--auth',
      'none',
      '--bind-addr',
      '127.0.0.1:0',
      '--disable-telemetry',
      '--disable-update-check',
      '--disable-workspace-trust',
      '--disable-proxy',
    ];
    this.process = spawn(process.env.CODE_SERVER, [...this.flags, ...flags], {
      env: this.env,
      detached: true,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    this.url = await new Promise((found, failed) => {
      this.process.on('exit', () => failed(new Error('code-server has ended')));
      createInterface(this.process.stdout).on('line', (line) => {
        const url = /listening on (http:\S+)/.exec(line)?.[1];
        if (url) found(url);
      });
    });
  }

  /** Ends it with its extension hosts, which get no chance to save. */
  async stop() {
    process.kill(-this.process.pid, 'SIGKILL');
    await once(this.process, 'exit');
  }

  /** The contents of the stored histories. */
  stored() {
    try {
      return readdirSync(this.store, { recursive: true })
        .filter((name) => /\.(text|first)$/.test(name))
        .map((name) => readFileSync(join(this.store, name), 'utf8'));
    } catch {
      return []; // there is no folder yet, or a history is being replaced
    }
  }
}

export class Window {
  /** `payload` is VS Code's own list of what to do at the start. */
  static async open(browser, server, payload = []) {
    const page = await browser.newPage({ viewport: { width: 1100, height: 800 }, locale: 'en-US' });
    page.setDefaultTimeout(60_000);
    await page.route(
      (url) => url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    await page.goto(
      `${server.url}?folder=${server.folder}&payload=${encodeURIComponent(JSON.stringify(payload))}`,
    );
    await page.locator('.explorer-folders-view').waitFor();
    return Object.assign(new Window(), {
      page,
      rows: page.locator('.quick-input-list .monaco-list-row'),
    });
  }

  /** Leaving a list of deleted text closes its preview a moment later, which moves the focus. */
  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      if (key === 'Escape')
        await this.page.locator('.editor-group-container').nth(1).waitFor({ state: 'detached' });
    }
  }

  /** Runs a command of the extension until its box shows, since it may not know the active editor yet. */
  async openBox(command, box) {
    await until(async () => {
      await this.run(command);
      return comesTrue(box.waitFor({ timeout: 10_000 }));
    }, 6);
    return box;
  }

  /** A palette that opens before the extensions are scanned never gains their commands, and an editor that takes the focus closes it. So it is opened again. */
  async run(command) {
    const row = this.rows.locator('.label-name', { hasText: new RegExp(`^${command}$`) });
    for (let tries = 1; ; tries++) {
      await this.press('F1');
      try {
        await this.page.locator('.quick-input-box input').fill(`>${command}`, { timeout: 2000 });
        await row.waitFor({ timeout: 2000 });
        return await row.click({ timeout: 10_000 });
      } catch (error) {
        if (tries === 30) throw error;
        await this.press('Escape');
      }
    }
  }

  /** Opens a file of the project, and waits until the extension has it. */
  async edit(name) {
    await this.page.locator('.explorer-folders-view').getByText(name, { exact: true }).dblclick();
    await this.enter(name);
  }

  /** Opens any file by its path. */
  async editPath(path) {
    await this.press('Control+p');
    await this.page.locator('.quick-input-box input').fill(path);
    await this.rows
      .locator('.label-name', { hasText: basename(path) })
      .first()
      .click();
    await this.enter(basename(path));
  }

  async enter(name) {
    await this.page.locator('.tab.active').getByText(name, { exact: true }).waitFor();
    await this.openBox(
      'dynsa: Find with an exact count',
      this.page.getByPlaceholder('Find', { exact: true }),
    );
    await this.press('Escape');
    await this.page.locator('.editor-instance .view-lines').first().click();
    await this.page.locator('.editor-instance .monaco-editor.focused').waitFor();
    await this.press('Control+Home');
  }

  title(text) {
    return this.page.locator('.quick-input-title').getByText(text, { exact: true }).waitFor();
  }

  openList(scope = '') {
    return this.openBox(
      `dynsa: Search deleted text${scope}`,
      this.page.getByPlaceholder('Type to search'),
    );
  }

  /** What the list of deleted text gives as the reason for storing nothing. */
  async whyNotStored() {
    const said = await (await this.openList()).getAttribute('placeholder');
    await this.press('Escape');
    return /because (.*)\./.exec(said)?.[1];
  }

  /** Types into a list of deleted text, and gives its rows once it has so many. */
  async deleted(pattern, count, scope = '') {
    await (await this.openList(scope)).fill(pattern);
    await this.title(`Deleted text${scope}: ${count} found`);
    await this.rows.nth(count).waitFor({ state: 'hidden' });
    if (count) await this.rows.nth(count - 1).waitFor();
    return this.rows.allInnerTexts();
  }
}
