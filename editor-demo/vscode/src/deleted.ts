// "Search deleted text": a list that filters as you type.
import { setImmediate } from 'node:timers/promises';

import type { Passage } from 'dynsa';
import { PastSearch, type PatternOptions } from 'dynsa/patterns';
import * as vscode from 'vscode';

import { messageOf } from './errors.js';
import type { Preview } from './preview.js';
import { insertAtCursor, restore } from './restoring.js';
import type { Source } from './sources.js';
import type { Toggles } from './toggles.js';

const MOST_ITEMS = 200;
const SLICE = 10;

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
  readonly source: Source;
  readonly passage: Passage;
}

/** One line with no control characters, in which VS Code takes nothing for the name of an icon. */
function plain(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')
    .replaceAll('$(', '$\u200b(');
}

function itemOf(source: Source, passage: Passage, namesFile: boolean): Item {
  const { before, match, after } = passage.matchingLine();
  const file =
    plain(vscode.workspace.asRelativePath(source.uri)) + (source.isRemoved ? ' (removed)' : '');
  return {
    label: plain(before + match + after),
    detail: [
      dates.format(passage.time),
      `line ${passage.line + 1}`,
      `${passage.size.toLocaleString()} bytes`,
      ...(namesFile ? [file] : []),
    ].join(' · '),
    alwaysShow: true,
    buttons: [INSERT, VERSION, COPY],
    source,
    passage,
  };
}

export class DeletedPicker {
  readonly #pick = vscode.window.createQuickPick<Item>();
  readonly #sources: Source[] = [];
  #loading: Promise<boolean> | undefined;
  /** Each search has a number, and ends when this has moved on. */
  #current = 0;
  readonly #target = vscode.window.activeTextEditor;
  #chosen: { action: Action; item: Item } | undefined;

  constructor(
    private readonly unopened: AsyncGenerator<Source>,
    private readonly allFiles: boolean,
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
          preview.show(item.source, item.passage);
        });
    });
    pick.onDidTriggerItemButton(({ item, button }) => {
      if (button === COPY)
        this.#attempt(() => void vscode.env.clipboard.writeText(item.passage.read()));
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
    if (!this.#chosen) return;
    const { action, item } = this.#chosen;
    if (action === 'restore') await restore(item.source, item.passage);
    else if (action === 'insert') await insertAtCursor(this.#target, item.passage);
    else await this.preview.showVersion(item.source, item.passage);
  }

  /** Closes the list to act on a row, by default the active one. */
  choose(action: Action, item = this.#pick.activeItems[0]): void {
    if (!item) return;
    this.#chosen = { action, item };
    this.#pick.hide();
  }

  #say(message: string): void {
    this.#pick.title = this.toggles.describe(
      `Deleted text${this.allFiles ? ' in all files' : ''}: ${message}`,
    );
  }

  #attempt(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.#say(messageOf(error) ?? 'that file was closed');
    }
  }

  /** Stored histories are opened when the first search gets to them. */
  async #sourceAt(index: number): Promise<Source | undefined> {
    while (index >= this.#sources.length) {
      this.#loading ??= this.unopened.next().then((result) => {
        this.#loading = undefined;
        return !result.done && this.#sources.push(result.value) > 0;
      });
      if (!(await this.#loading)) break;
    }
    return this.#sources[index];
  }

  async #passagesOf(source: Source, options: PatternOptions, own: number): Promise<Passage[]> {
    const passages: Passage[] = [];
    const search = new PastSearch(source.dynsa, source.text, this.#pick.value, options);
    try {
      for (let pending = true; pending && passages.length < MOST_ITEMS && own === this.#current;) {
        pending = search.advance(SLICE);
        passages.push(...search.next(MOST_ITEMS - passages.length));
        await setImmediate();
      }
      return passages;
    } finally {
      search.free();
    }
  }

  async #search(): Promise<void> {
    const own = ++this.#current;
    const pick = this.#pick;
    const options = this.toggles.options(this.#target?.document);
    const items = new Map<string, Item>();
    pick.busy = true;
    try {
      for (
        let index = 0, source;
        (source = await this.#sourceAt(index)) && own === this.#current;
        index++
      ) {
        for (const passage of await this.#passagesOf(source, options, own).catch(skipIfClosed)) {
          const item = itemOf(source, passage, this.allFiles);
          // Two histories of one file have the same passages up to where they parted.
          items.set(
            [source.uri.toString(), passage.time, passage.size, item.label].join('\n'),
            item,
          );
        }
      }
      if (own !== this.#current) return;
      pick.items = [...items.values()]
        .sort((a, b) => b.passage.time - a.passage.time)
        .slice(0, MOST_ITEMS);
      this.#say(items.size >= MOST_ITEMS ? `the newest ${MOST_ITEMS}` : `${items.size} found`);
    } catch (error) {
      if (own !== this.#current) return;
      pick.items = [];
      this.#say(messageOf(error) ?? 'that file was closed');
    } finally {
      if (own === this.#current) pick.busy = false;
    }
  }
}

function skipIfClosed(error: unknown): Passage[] {
  if (messageOf(error) !== undefined) throw error;
  return [];
}
