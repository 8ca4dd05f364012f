import {
  budgetArgument,
  integerArgument,
  limitArgument,
  optionsArgument,
  stringArgument,
} from './arguments.js';
import type { Content, Range } from './content.js';
import { check, outOfMemory, PENDING, statusIs } from './errors.js';
import type { Pointer } from './functions.js';
import { HistorySearch } from './history.js';
import {
  type FindOptions,
  lastMatch,
  listMatches,
  MATCH_BYTES,
  type RangeOptions,
  readGroup,
  readMatch,
  readMatches,
} from './matches.js';
import { MOST_MEMORY } from './module.js';
import { type WordOptions, wordRule } from './options.js';
import { IGNORE_CASE, Query } from './query.js';
import { Search } from './search.js';
import { decode, withEncoded } from './wtf8.js';

export interface MatchWithGroups extends Range {
  /** By their numbers, with the whole match as group 0. One that took no part is undefined. */
  groups: (Range | undefined)[];
}

export interface HistoryMatch {
  /** The version that the passage is read from. */
  version: number;
  /** When it was deleted, in milliseconds since 1970. */
  time: number;
  /** Whole words, lines or paragraphs around what was removed. */
  passage: string;
}

export interface Completion {
  word: string;
  count: number;
}

export interface Statistics {
  /** Bytes of the module's memory for the text, its history and its index. */
  memory: number;
  indexMemory: number;
  /** Bytes of the text that the index answers for. The others are scanned. */
  indexedBytes: number;
  versions: number;
  /** Of indexing, from 0 to 1. */
  progress: number;
}

/**
 * A string with its undo history and its index. Offsets are those of JavaScript strings. Answers
 * never depend on how far the index has caught up; only speed does.
 */
export class Text {
  readonly #content: Content;

  /** @internal */
  constructor(content: Content) {
    this.#content = content;
  }

  /** @internal */
  static contentOf(text: Text): Content {
    return text.#content;
  }

  get length(): number {
    return this.#content.length;
  }

  slice(from = 0, to: number = this.length): string {
    this.#content.checkRange(from, to);
    return this.#content.slice(from, to);
  }

  /** Replaces a range. History takes all of the range as deleted. */
  replace(from: number, to: number, insert = ''): void {
    this.#content.checkRange(from, to);
    this.#content.replace(from, to, stringArgument(insert, 'insert'), false);
  }

  /** As `replace`, but edits only the words and lines that differ: for a reload or a formatter. */
  update(from: number, to: number, insert: string): void {
    this.#content.checkRange(from, to);
    this.#content.replace(from, to, stringArgument(insert, 'insert'), true);
  }

  #endStep(call: (text: Pointer, out: Pointer) => number): number {
    const { module, pointer } = this.#content;
    check(call(pointer, module.out));
    this.#content.noteCommit();
    return Number(module.view.getBigUint64(module.out, true));
  }

  /** Ends the undo step, and gives the version that it made. The first text is version 0. */
  commit(): number {
    return this.#endStep(this.#content.module.c.dynsa_text_commit);
  }

  /** As `commit`, with the version's time in milliseconds since 1970: for importing a history. */
  commitAt(time: number): number {
    const LATEST_DATE = 8.64e15;
    const microseconds = 1000n * BigInt(integerArgument(time, 'time', -LATEST_DATE, LATEST_DATE));
    return this.#endStep((text, out) =>
      this.#content.module.c.dynsa_text_commit_at(text, microseconds, out),
    );
  }

  /**
   * In place of `commit`, after the edits of the host's own undo or redo. If they leave the text of
   * a version at most 100 steps away, it goes there, and history does not gain the same passage twice.
   */
  commitOrCheckout(): number {
    return this.#endStep(this.#content.module.c.dynsa_text_commit_or_checkout);
  }

  /** Commits, and erases all history. */
  forget(): void {
    check(this.#content.module.c.dynsa_text_forget(this.#content.pointer));
    this.#content.revision++;
  }

  /** Catches the index up for about this long, or else until done. True while work is left. */
  index(milliseconds = Infinity): boolean {
    const { module, pointer } = this.#content;
    return statusIs(PENDING, module.c.dynsa_text_index(pointer, budgetArgument(milliseconds)));
  }

  /** For when memory runs short: frees most of the index, and keeps it under so many bytes from now on. */
  shrinkIndex(limit = 0): void {
    const { module, pointer } = this.#content;
    check(
      module.c.dynsa_text_shrink_index(pointer, integerArgument(limit, 'limit', 0, MOST_MEMORY)),
    );
  }

  statistics(): Statistics {
    const { module, pointer } = this.#content;
    const { out } = module;
    check(module.c.dynsa_text_statistics(pointer, out, 48));
    return {
      memory: module.size(out),
      indexMemory: module.size(out + 4),
      indexedBytes: module.size(out + 8),
      versions: module.size(out + 24),
      progress: module.view.getFloat64(out + 32, true),
    };
  }

  #pointerOf(query: Query): Pointer {
    return Query.handleOf(query, this.#content.module).pointer;
  }

  /** The number of matches that start in a range. Matches do not overlap. */
  count(query: Query, from?: number, to?: number): number {
    const { module, pointer } = this.#content;
    const starts = this.#content.startsIn(from, to);
    return module.result(
      module.c.dynsa_text_count(
        pointer,
        this.#pointerOf(query),
        starts.from,
        starts.to,
        module.out,
      ),
    );
  }

  /** The first of those matches. */
  find(query: Query, options?: FindOptions): Range[] {
    const { module, pointer } = this.#content;
    const find = module.c.dynsa_text_find.bind(null, pointer, this.#pointerOf(query));
    return listMatches(this.#content, options, MATCH_BYTES, find, readMatches);
  }

  /** The last of those matches. */
  findLast(query: Query, options?: RangeOptions): Range | undefined {
    const { module, pointer } = this.#content;
    return lastMatch(
      this.#content,
      options,
      module.c.dynsa_text_find_last.bind(null, pointer, this.#pointerOf(query)),
    );
  }

  /** As `find`, with the groups of a regular expression. */
  findGroups(query: Query, options?: FindOptions): MatchWithGroups[] {
    const { module, pointer } = this.#content;
    const length = module.c.dynsa_query_group_count(this.#pointerOf(query));
    const find = module.c.dynsa_text_find_groups.bind(null, pointer, this.#pointerOf(query));
    return listMatches(
      this.#content,
      options,
      length * MATCH_BYTES,
      find,
      (content, page, count, out) => {
        for (let at = page; at < page + count * length * MATCH_BYTES; at += length * MATCH_BYTES)
          out.push({
            ...readMatch(content, at),
            groups: Array.from({ length }, (_, group) =>
              readGroup(content, at + group * MATCH_BYTES),
            ),
          });
      },
    );
  }

  search(query: Query): Search {
    return new Search(this.#content, query);
  }

  /** The deleted passages that have a match, newest first, each once. */
  findHistory(query: Query, options?: { limit?: number }): HistoryMatch[] {
    const limit = limitArgument(optionsArgument(options).limit ?? Infinity, 'limit');
    this.#pointerOf(query);
    const search = this.searchHistory(query);
    try {
      const found: HistoryMatch[] = [];
      for (let more = true; more && found.length < limit;) {
        more = search.advance(1);
        for (const each of search.next(limit - found.length))
          found.push({ version: each.version, time: each.time, passage: each.read() });
      }
      return found;
    } finally {
      search.free();
    }
  }

  /** Finds the passages that match every query, in slices of time. With none it lists all that was deleted. */
  searchHistory(...queries: (Query | undefined)[]): HistorySearch {
    return new HistorySearch(
      this.#content,
      queries.filter((query) => query !== undefined),
    );
  }

  /** Changes what a word is to `complete`. If that is a change, `index` lists the words anew. */
  setWords(options: WordOptions): void {
    const { module, pointer } = this.#content;
    check(module.c.dynsa_text_set_words(pointer, wordRule(module, options)));
  }

  /** @internal A few bytes that are saved with the text, and are no part of any version. */
  get note(): string {
    const { module, pointer } = this.#content;
    const at = module.c.dynsa_text_note(pointer, module.out);
    return decode(module.bytes(at, module.size(module.out)));
  }

  /** @internal */
  set note(note: string) {
    const { module, pointer } = this.#content;
    withEncoded(module, note, (encoded) => {
      check(module.c.dynsa_text_set_note(pointer, encoded.pointer, encoded.size));
    });
  }

  /** The words that start with a prefix and go on after it, the most frequent first. The default limit is 10. */
  complete(prefix: string, options?: { limit?: number; ignoreCase?: boolean }): Completion[] {
    const ENTRY_BYTES = 136; // a dynsa_completion
    const { module, pointer } = this.#content;
    const { limit = 10, ignoreCase } = optionsArgument(options);
    limitArgument(limit, 'limit');
    return withEncoded(module, stringArgument(prefix, 'prefix'), (encoded) => {
      for (let most = 1024; ; most *= 16) {
        const capacity = Math.min(most, limit);
        const words = module.borrow(capacity * ENTRY_BYTES, (page) => {
          const length = module.result(
            module.c.dynsa_text_complete(
              pointer,
              encoded.pointer,
              encoded.size,
              ignoreCase ? IGNORE_CASE : 0,
              page,
              capacity,
              module.out,
            ),
          );
          return Array.from({ length }, (_, i) => {
            const at = page + i * ENTRY_BYTES;
            return {
              word: decode(module.bytes(at + 8, module.size(at + 4))),
              count: module.size(at),
            };
          });
        });
        if (words.length < capacity || capacity === limit) return words;
      }
    });
  }

  /** Commits, and gives the text with its history, deleted text included, for `dynsa.open`. `index: false` leaves out the index. */
  save(options?: { index?: boolean }): Uint8Array<ArrayBuffer> {
    const NO_INDEX = 0x400000;
    const { module, pointer } = this.#content;
    const { index = true } = optionsArgument(options);
    const chunks: Uint8Array[] = [];
    this.commit();
    module.writer = (bytes) => chunks.push(bytes.slice());
    const status = module.c.export_to_host(pointer, index ? 0 : NO_INDEX);
    module.writer = undefined;
    check(status);
    return concatenate(chunks);
  }

  /** Frees it, and its searches. */
  free(): void {
    this.#content.handle.free();
  }
}

function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  let whole;
  try {
    whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  } catch {
    throw outOfMemory();
  }
  let at = 0;
  for (const chunk of chunks) {
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole;
}
