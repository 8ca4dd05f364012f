import { setImmediate } from 'node:timers/promises';

import type { Query, Range, Search, Text } from 'dynsa';
import * as vscode from 'vscode';

const SLICE = 10;

/** Lets other extensions run between the slices of a search. Freeing the search ends it, with the code `freed`. */
export async function finish(search: Pick<Search, 'advance'>): Promise<void> {
  while (search.advance(SLICE)) await setImmediate();
}

export function offsetsOf(document: vscode.TextDocument, range: vscode.Range): Range {
  return { from: document.offsetAt(range.start), to: document.offsetAt(range.end) };
}

export function rangeOf(document: vscode.TextDocument, { from, to }: Range): vscode.Selection {
  return new vscode.Selection(document.positionAt(from), document.positionAt(to));
}

/** A live search, which is kept for as long as its text and its pattern stay the same. */
export class Counter {
  #kept: { text: Text; key: string; query: Query; search: Search } | undefined;

  /** `key` stands for the pattern and its options. */
  async search(text: Text, key: string, compile: () => Query): Promise<Search> {
    if (this.#kept?.text !== text || this.#kept.key !== key) {
      this.dispose();
      const query = compile();
      this.#kept = { text, key, query, search: text.search(query) };
    }
    const { search } = this.#kept;
    await finish(search);
    return search;
  }

  dispose(): void {
    this.#kept?.query.free();
    this.#kept = undefined;
  }
}

/** "k of n", where k counts the matches that start at or before the selection. */
export function describeCount(search: Search, text: Text, editor: vscode.TextEditor): string {
  const from = editor.document.offsetAt(editor.selection.start);
  const total = search.count();
  const before = search.count(0, from < text.length ? from + 1 : undefined);
  return total ? `${before.toLocaleString()} of ${total.toLocaleString()}` : 'No matches';
}
