// "Search deleted text": a list that filters as you type.
import { nearOptions } from 'dynsa/patterns';
import * as vscode from 'vscode';

import type { Documents } from './documents.js';
import { messageOf } from './errors.js';
import type { Preview } from './preview.js';
import { insertAtCursor, restore } from './restoring.js';
import { MOST_ROWS, type Row, type Rows, StoreRows } from './rows.js';
import type { Toggles } from './toggles.js';

const INSERT = {
  iconPath: new vscode.ThemeIcon('insert'),
  tooltip: 'Insert at the cursor (Shift+Enter)',
};
const VERSION = {
  iconPath: new vscode.ThemeIcon('history'),
  tooltip: 'Open its whole version (Alt+Enter)',
};
const COPY = { iconPath: new vscode.ThemeIcon('copy'), tooltip: 'Copy' };
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

type Action = 'restore' | 'insert' | 'version';

interface Item extends vscode.QuickPickItem {
  readonly row: Row;
}

/** One line with no control characters, in which VS Code takes nothing for the name of an icon. */
function plain(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')
    .replaceAll('$(', '$\u200b(');
}

function itemOf(row: Row, namesFile: boolean): Item {
  const file =
    plain(vscode.workspace.asRelativePath(row.uri)) + (row.isRemoved ? ' (removed)' : '');
  return {
    label: plain(row.shown),
    detail: [dates.format(row.time), `line ${row.line + 1}`, ...(namesFile ? [file] : [])].join(
      ' · ',
    ),
    alwaysShow: true,
    buttons: [INSERT, VERSION, COPY],
    row,
  };
}

export class DeletedPicker {
  readonly #pick = vscode.window.createQuickPick<Item>();
  /** Each search has a number, and ends when this has moved on. */
  #current = 0;
  readonly #target = vscode.window.activeTextEditor;
  #chosen: { action: Action; item: Item } | undefined;

  constructor(
    private readonly documents: Documents,
    private readonly rows: Rows,
    whyNotStored: string | undefined,
    private readonly toggles: Toggles,
    private readonly preview: Preview,
  ) {
    const pick = this.#pick;
    // The list is filtered here, so VS Code must not sort it by its own idea of a match.
    Object.assign(pick, { sortByLabel: false });
    pick.placeholder = whyNotStored
      ? `Type to search. No history is stored, because ${whyNotStored}.`
      : 'Type to search. Enter restores the passage where it was.';
    pick.buttons = toggles.buttons;
    pick.ignoreFocusOut = pick.keepScrollPosition = true;
    pick.onDidChangeValue(() => void this.#search());
    pick.onDidTriggerButton((button) => {
      toggles.flip(button);
      void this.#search();
    });
    pick.onDidChangeActive(([item]) => {
      if (item)
        this.#attempt(() => {
          const located = item.row.locate();
          if (located) preview.show(item.row.uri, located);
        });
    });
    pick.onDidTriggerItemButton(({ item, button }) => {
      if (button === COPY)
        this.#attempt(() => void vscode.env.clipboard.writeText(item.row.read()));
      else this.choose(button === INSERT ? 'insert' : 'version', item);
    });
    pick.onDidAccept(() => {
      this.choose('restore', pick.selectedItems[0]);
    });
  }

  /** Shows the list until it is closed, and then does what the user chose. */
  async run(): Promise<void> {
    const pick = this.#pick;
    await this.preview.open();
    await vscode.commands.executeCommand('setContext', 'dynsa.listing', true);
    pick.show();
    void this.#search();
    await new Promise((hidden) => pick.onDidHide(hidden));
    this.#current++;
    pick.dispose();
    await vscode.commands.executeCommand('setContext', 'dynsa.listing', false);
    await this.preview.close();
    try {
      if (this.#chosen) await this.#act(this.#chosen.action, this.#chosen.item.row);
    } finally {
      this.rows.dispose();
    }
  }

  async #act(action: Action, row: Row): Promise<void> {
    if (action === 'restore') return restore(this.documents, row);
    if (action === 'insert') return insertAtCursor(this.#target, row.read());
    const located = row.locate();
    if (located) await this.preview.showVersion(row.uri, located);
  }

  get #isOfAllFiles(): boolean {
    return this.rows instanceof StoreRows;
  }

  /** Closes the list to act on a row, by default the active one. */
  choose(action: Action, item = this.#pick.activeItems[0]): void {
    if (!item) return;
    this.#chosen = { action, item };
    this.#pick.hide();
  }

  #say(message: string): void {
    this.#pick.title = this.toggles.describe(
      `Deleted text${this.#isOfAllFiles ? ' in all files' : ''}: ${message}`,
    );
  }

  #attempt(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.#say(messageOf(error) ?? 'that file was closed');
    }
  }

  async #search(): Promise<void> {
    const own = ++this.#current;
    const isWanted = (): boolean => own === this.#current;
    const pick = this.#pick;
    pick.busy = true;
    try {
      const typed = pick.value;
      const options = this.toggles.options(this.#target?.document);
      const exact = await this.rows.search(typed, options, isWanted);
      const near = isWanted() && !exact.rows.length ? nearOptions(typed, options) : undefined;
      const { rows, unread } = near ? await this.rows.search(typed, near, isWanted) : exact;
      if (!isWanted()) return;
      pick.items = rows.map((row) => itemOf(row, this.#isOfAllFiles));
      const count = rows.length >= MOST_ROWS ? `the newest ${MOST_ROWS}` : `${rows.length} found`;
      const found = near && rows.length ? `${count}, only near matches` : count;
      this.#say(unread ? `${found}; ${unread} histories could not be read` : found);
    } catch (error) {
      if (!isWanted()) return;
      pick.items = [];
      this.#say(messageOf(error) ?? 'that file was closed');
    } finally {
      if (isWanted()) {
        pick.busy = false;
        if (!pick.items.length) this.preview.clear();
      }
    }
  }
}
