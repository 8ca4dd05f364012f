// The rows of a list of deleted text: those of one document, or those that the store finds in all files.
import { setImmediate } from 'node:timers/promises';

import type { LostPassage, Passage, Store, StoredDocument, Text } from 'dynsa';
import { PastSearch, type PatternOptions, Words } from 'dynsa/patterns';
import type * as vscode from 'vscode';

import type { Documents } from './documents.js';
import { uriOf } from './paths.js';
import type { TrackedDocument } from './tracked.js';

export const MOST_ROWS = 200;
const SLICE = 10;

/** A passage in the text of its file. */
export interface Located {
  readonly text: Text;
  readonly passage: Passage;
}

export interface Row {
  readonly uri: vscode.Uri;
  /** Set for a row of the store. */
  readonly id?: string;
  readonly isRemoved: boolean;
  readonly time: number;
  readonly line: number;
  readonly shown: string;
  read(): string;
  /** Valid until another row is located. Undefined if the file has changed since. */
  locate(): Located | undefined;
}

export interface Rows {
  /** Ends early once `isWanted` is false. `unread` counts the histories that could not be read. */
  search(
    typed: string,
    options: PatternOptions,
    isWanted: () => boolean,
  ): Promise<{ rows: Row[]; unread: number }>;
  dispose(): void;
}

export class DocumentRows implements Rows {
  constructor(private readonly tracked: TrackedDocument) {
    tracked.attempt((stored) => {
      stored.refresh();
    });
  }

  #rowOf(passage: Passage): Row {
    const { document, text } = this.tracked;
    const { before, match, after } = passage.matchingLine();
    return {
      uri: document.uri,
      isRemoved: false,
      time: passage.time,
      line: passage.line,
      shown: before + match + after,
      read: () => passage.read(),
      locate: () => ({ text, passage }),
    };
  }

  /** A store of the text may make the search start anew, so the passages are taken only at its end. */
  async search(
    typed: string,
    options: PatternOptions,
    isWanted: () => boolean,
  ): Promise<{ rows: Row[]; unread: number }> {
    const { dynsa, text } = this.tracked;
    const search = new PastSearch(dynsa, text, typed, options);
    try {
      while (isWanted() && search.advance(SLICE)) await setImmediate();
      return { rows: search.next(MOST_ROWS).map((passage) => this.#rowOf(passage)), unread: 0 };
    } finally {
      search.free();
    }
  }

  dispose(): void {
    return;
  }
}

export class StoreRows implements Rows {
  /** The last file that was located without being open. */
  #unopened: StoredDocument | undefined;

  constructor(
    private readonly documents: Documents,
    private readonly store: Store,
    private readonly onlyOpenFiles: boolean,
  ) {
    for (const tracked of documents.all) tracked.followSettings();
  }

  #locate({ path, id }: LostPassage): Located | undefined {
    let stored = this.documents.withPath(path)?.stored;
    let passage = stored?.find(id);
    if (!stored || !passage) {
      this.dispose();
      stored = this.#unopened = this.store.open(path, 'reading');
      passage = stored.find(id);
    }
    return passage && { text: stored.text, passage };
  }

  async search(
    typed: string,
    options: PatternOptions,
    isWanted: () => boolean,
  ): Promise<{ rows: Row[]; unread: number }> {
    const words = new Words(this.documents.dynsa, typed, options);
    const rows: Row[] = [];
    let search;
    try {
      search = this.store.search(words.queries, this.onlyOpenFiles);
      while (isWanted() && rows.length < MOST_ROWS) {
        const lost = search.next(SLICE);
        if (lost === 'ended') break;
        if (lost === 'pending') await setImmediate();
        else if (!words.needsRegExps || words.matchByRegExps(lost.text))
          rows.push({
            ...lost,
            uri: this.documents.withPath(lost.path)?.document.uri ?? uriOf(lost.path),
            read: () => lost.text,
            locate: () => this.#locate(lost),
          });
      }
      return { rows, unread: search.unread };
    } finally {
      search?.free();
      words.free();
    }
  }

  dispose(): void {
    this.#unopened?.close();
    this.#unopened = undefined;
  }
}
