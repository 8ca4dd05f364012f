// The searches for the panel's query: a live one of the document, and one of deleted text.
import {
  type Dynsa,
  DynsaError,
  type HistorySearch,
  type Passage,
  type Query,
  type Search,
  type Text,
} from '../src/index.js';
import { timeLeft } from './idle.js';
import type { SearchQuery } from './state.js';
import { compile } from './syntax.js';

/** The list of deleted passages grows by so many at a time. */
export const PAGE = 50;

export type Matches = Pick<Search, 'find' | 'findLast'>;

export class Finder {
  /** Why there is no answer: a bad pattern, one that ran away, or no memory. */
  error: DynsaError | undefined;
  passages: readonly Passage[] = [];

  readonly query: Query | undefined;
  #search: Search | undefined;
  #counted = false;
  #history: HistorySearch | undefined;
  #wanted = PAGE;
  #listed = false;

  constructor(
    dynsa: Dynsa,
    readonly text: Text,
    readonly spec: SearchQuery,
  ) {
    this.query = this.#attempt(() => compile(dynsa, spec));
  }

  #attempt<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof DynsaError)) throw error;
      this.error = error;
      return undefined;
    }
  }

  /** After the text or its history has changed. An error that came from the text may now be gone. */
  restart(): void {
    if (this.query || !this.spec.search) this.error = undefined;
    this.#counted = this.#listed = false;
    this.#history?.free();
    this.#history = undefined;
    this.passages = [];
    this.#wanted = PAGE;
  }

  get isCounting(): boolean {
    return this.query !== undefined && !this.error && !this.#counted;
  }

  get isListing(): boolean {
    return !this.error && !this.#listed;
  }

  /** Whether there may be passages beyond those that are listed. */
  get hasMore(): boolean {
    return this.passages.length === this.#wanted;
  }

  count(deadline: number): void {
    const { query } = this;
    if (!query || !this.isCounting) return;
    this.#attempt(() => {
      this.#search ??= this.text.search(query);
      this.#counted = !this.#search.advance(timeLeft(deadline));
    });
  }

  /** The matches that start before an offset, or all. While it is counting, those known so far. */
  countBefore(offset?: number): number {
    return this.error ? 0 : (this.#attempt(() => this.#search?.count(0, offset)) ?? 0);
  }

  /** The matches, if they can be had quickly. Those of a regular expression must be counted first. */
  get matches(): Matches | undefined {
    const { text, query } = this;
    if (!query || this.error) return undefined;
    if (this.#counted) return this.#search;
    return this.spec.regexp
      ? undefined
      : {
          find: (options) => text.find(query, options),
          findLast: (options) => text.findLast(query, options),
        };
  }

  list(deadline: number): void {
    if (!this.isListing) return;
    this.#attempt(() => {
      if (!this.#history) this.text.commit(); // a later commit would make the search start anew
      this.#history ??= this.text.searchHistory(this.query);
      const pending = this.#history.advance(timeLeft(deadline));
      const found = this.#history.next(this.#wanted - this.passages.length);
      if (found.length) this.passages = [...this.passages, ...found];
      this.#listed = !pending || this.hasMore;
    });
  }

  listMore(): void {
    this.#wanted = this.passages.length + PAGE;
    this.#listed = false;
  }

  /** Freeing the query frees its searches. */
  free(): void {
    this.#history?.free();
    this.query?.free();
  }
}
