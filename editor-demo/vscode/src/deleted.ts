// "Search deleted text": a list that filters as you type.
import { setImmediate } from 'node:timers/promises';

import type { Dynsa, Passage } from 'dynsa';
import { Pattern } from 'dynsa/patterns';
import * as vscode from 'vscode';

import { messageOf } from './errors.js';
import type { Preview } from './preview.js';
import type { Source } from './sources.js';
import type { Toggles } from './toggles.js';

const MOST_ITEMS = 200;
const SLICE = 10;

const COPY = { iconPath: new vscode.ThemeIcon('copy'), tooltip: 'Copy' };
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

interface Item extends vscode.QuickPickItem {
  readonly source: Source;
  readonly passage: Passage;
}

/** One line with no control characters, in which VS Code takes nothing for the name of an icon. */
function plain(text: string): string {
  return text
    .replace(/\r\n?|\n/g, '⏎')
    .replace(/\s+/g, ' ')
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')
    .replaceAll('$(', '$\u200b(');
}

function itemOf(source: Source, passage: Passage, namesFile: boolean): Item {
  const { before, match, after, cutBefore, cutAfter } = passage.excerpt(24, 160);
  const file =
    plain(vscode.workspace.asRelativePath(source.uri)) + (source.isRemoved ? ' (removed)' : '');
  return {
    label:
      plain(`${cutBefore ? '…' : ''}${before}${match}${after}${cutAfter ? '…' : ''}`).trim() ||
      '(spaces)',
    detail: [
      dates.format(passage.time),
      `${passage.size.toLocaleString()} bytes`,
      ...(namesFile ? [file] : []),
    ].join(' · '),
    alwaysShow: true,
    buttons: [COPY],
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

  constructor(
    private readonly unopened: AsyncGenerator<Source>,
    private readonly allFiles: boolean,
    whyNotStored: string | undefined,
    private readonly toggles: Toggles,
    preview: Preview,
  ) {
    const pick = this.#pick;
    const target = vscode.window.activeTextEditor;
    let chosen: string | undefined;
    // The list is filtered here, so VS Code must not sort it by its own idea of a match.
    Object.assign(pick, { sortByLabel: false });
    pick.placeholder = whyNotStored
      ? `Type to search. No history is stored, because ${whyNotStored}.`
      : 'Type to search. Enter puts the passage back at the cursor.';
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
          preview.show(item.source.uri, item.passage);
        });
    });
    pick.onDidTriggerItemButton(({ item }) => {
      this.#attempt(() => void vscode.env.clipboard.writeText(item.passage.read()));
    });
    pick.onDidAccept(() => {
      this.#attempt(() => (chosen = pick.selectedItems[0]?.passage.read()));
      if (chosen !== undefined) pick.hide();
    });
    pick.onDidHide(() => {
      this.#current++;
      pick.dispose();
      void preview.close().then(() => (chosen === undefined ? undefined : putBack(target, chosen)));
    });
    pick.show();
    void this.#search();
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

  async #passagesOf(source: Source, pattern: Pattern | undefined, own: number): Promise<Passage[]> {
    const passages: Passage[] = [];
    const search = pattern?.searchHistory(source.text) ?? source.text.searchHistory();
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
    const patterns = new Map<Dynsa, Pattern>();
    const options = this.toggles.options(vscode.window.activeTextEditor?.document);
    const items = new Map<string, Item>();
    pick.busy = true;
    try {
      for (
        let index = 0, source;
        (source = await this.#sourceAt(index)) && own === this.#current;
        index++
      ) {
        if (pick.value && !patterns.has(source.dynsa))
          patterns.set(source.dynsa, new Pattern(source.dynsa, pick.value, options));
        for (const passage of await this.#passagesOf(source, patterns.get(source.dynsa), own).catch(
          skipIfClosed,
        )) {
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
      for (const pattern of patterns.values()) pattern.free();
      if (own === this.#current) pick.busy = false;
    }
  }
}

function skipIfClosed(error: unknown): Passage[] {
  if (messageOf(error) !== undefined) throw error;
  return [];
}

/** Inserts a passage at the cursor, and selects it. Where that cannot be done, it becomes a new text. */
async function putBack(target: vscode.TextEditor | undefined, passage: string): Promise<void> {
  if (target && !target.document.isClosed) {
    const at = target.selection.active;
    const editor = await vscode.window.showTextDocument(target.document, target.viewColumn);
    const { document } = editor;
    const lineBreak = document.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
    const insert = passage.replace(/\r\n?|\n/g, lineBreak);
    if (
      await editor.edit((builder) => {
        builder.insert(at, insert);
      })
    ) {
      editor.selection = new vscode.Selection(
        at,
        document.positionAt(document.offsetAt(at) + insert.length),
      );
      editor.revealRange(editor.selection);
      return;
    }
  }
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ content: passage }),
  );
}
