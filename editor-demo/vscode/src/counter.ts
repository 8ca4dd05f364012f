import { setImmediate } from 'node:timers/promises';

import type { Range, Text } from 'dynsa';
import { type LiveSearch, Pattern, type PatternOptions } from 'dynsa/patterns';
import * as vscode from 'vscode';

import type { TrackedDocument } from './tracked.js';

const SLICE = 10;

/** Lets other extensions run between the slices of a search. Freeing the search ends it, with the code `freed`. */
export async function finish(search: LiveSearch): Promise<void> {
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
  #kept: { text: Text; key: string; pattern: Pattern } | undefined;

  async search(
    { dynsa, text, alphabet }: TrackedDocument,
    typed: string,
    options: PatternOptions,
  ): Promise<LiveSearch> {
    const key = JSON.stringify([typed, options]);
    for (;;) {
      if (this.#kept?.text !== text || this.#kept.key !== key || !this.#kept.pattern.suits(text)) {
        this.dispose();
        this.#kept = { text, key, pattern: new Pattern(dynsa, typed, options, alphabet) };
      }
      const { pattern } = this.#kept;
      const search = pattern.search(text);
      await finish(search);
      if (pattern.suits(text)) return search; // or an edit has come meanwhile
    }
  }

  dispose(): void {
    this.#kept?.pattern.free();
    this.#kept = undefined;
  }
}

/** "k of n", where k counts the matches that start at or before the selection. */
export function describeCount(search: LiveSearch, text: Text, editor: vscode.TextEditor): string {
  const from = editor.document.offsetAt(editor.selection.start);
  const total = search.count();
  const before = search.count(0, from < text.length ? from + 1 : undefined);
  return total ? `${before.toLocaleString()} of ${total.toLocaleString()}` : 'No matches';
}
