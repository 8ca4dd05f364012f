// The searches for the panel's query: a live one of the document, and one of deleted text.
import type { EditorState } from '@codemirror/state';

import {
  type Alphabet,
  type LiveSearch,
  nearOptions,
  PastSearch,
  Pattern,
} from '../patterns/index.js';
import { type Dynsa, DynsaError, type Passage, type Text } from '../src/index.js';
import { timeLeft } from './idle.js';
import { inside, type Matches } from './inside.js';
import { haveSameMatches, type SearchQuery, searchState, wordCharsOf } from './state.js';
import { patternOptions, typedPattern } from './syntax.js';

/** The list of deleted passages grows by so many at a time. */
export const PAGE = 50;

export class Finder {
  /** Why there is no answer: a bad pattern, one that ran away, or no memory. */
  error: DynsaError | undefined;
  passages: readonly Passage[] = [];
  /** No passage has the words as they are, so these are near matches. */
  isNear = false;

  /** Undefined for an empty field. */
  readonly pattern: Pattern | undefined;
  readonly spec: SearchQuery;
  readonly #wordChars: string;
  #search: LiveSearch | undefined;
  #counted = false;
  #history: PastSearch | undefined;
  #wanted = PAGE;
  #listed = false;

  constructor(
    private readonly dynsa: Dynsa,
    readonly text: Text,
    private readonly alphabet: Alphabet,
    state: EditorState,
  ) {
    const spec = (this.spec = state.field(searchState).query);
    this.#wordChars = spec.wholeWord ? wordCharsOf(state) : '';
    if (spec.search)
      this.pattern = this.#attempt(
        () =>
          new Pattern(dynsa, typedPattern(spec), patternOptions(spec, this.#wordChars), alphabet),
      );
  }

  /** False once the query, the language's words or the text's characters call for another finder. */
  suits(state: EditorState): boolean {
    const { query } = state.field(searchState);
    if (
      !haveSameMatches(query, this.spec) ||
      (query.wholeWord && wordCharsOf(state) !== this.#wordChars)
    )
      return false;
    return this.#attempt(() => this.pattern?.suits(this.text)) ?? !this.pattern;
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

  /** Starts anew after the text or its history has changed. An error that came from the text may now be gone. */
  restart(): void {
    if (this.pattern || !this.spec.search) this.error = undefined;
    this.#counted = this.#listed = this.isNear = false;
    this.#history?.free();
    this.#history = undefined;
    this.passages = [];
  }

  get isCounting(): boolean {
    return this.pattern !== undefined && !this.error && !this.#counted;
  }

  get isListing(): boolean {
    return !this.error && !this.#listed;
  }

  /** Whether there may be passages beyond those that are listed. */
  get hasMore(): boolean {
    return this.passages.length === this.#wanted;
  }

  count(deadline: number): void {
    const { pattern } = this;
    if (!pattern || !this.isCounting) return;
    this.#attempt(() => {
      this.#search ??= pattern.search(this.text);
      this.#counted = !this.#search.advance(timeLeft(deadline));
    });
  }

  /** The matches that start before an offset, or all. While it is counting, those known so far. */
  countBefore(state: EditorState, offset?: number): number {
    const { range } = state.field(searchState);
    if (this.error || (range && !this.#counted)) return 0;
    return this.#attempt(() => (range ? this.matches(state) : this.#search)?.count(0, offset)) ?? 0;
  }

  /** Whether the matches can be had quickly. Those of a regular expression must be counted first. */
  get hasMatches(): boolean {
    return !this.error && (this.#counted || this.pattern?.plain !== undefined);
  }

  /** The matches, or only those inside the state's range if it has one. */
  matches(state: EditorState): Matches | undefined {
    const { text } = this;
    const plain = this.pattern?.plain;
    const { range } = state.field(searchState);
    if (!this.hasMatches) return undefined;
    const all: Matches | undefined =
      this.#counted || !plain
        ? this.#search
        : {
            count: (from, to) => text.count(plain, from, to),
            find: (options) => text.find(plain, options),
            findLast: (options) => text.findLast(plain, options),
          };
    return all && range ? inside(all, range, state.doc) : all;
  }

  list(deadline: number): void {
    if (!this.isListing) return;
    this.#attempt(() => {
      if (!this.#history) this.text.commit(); // a later commit would make the search start anew
      const typed = typedPattern(this.spec);
      const options = patternOptions(this.spec, this.#wordChars);
      const near = nearOptions(typed, options);
      this.#history ??= new PastSearch(
        this.dynsa,
        this.text,
        typed,
        this.isNear && near ? near : options,
        this.alphabet,
      );
      const pending = this.#history.advance(timeLeft(deadline));
      const found = this.#history.next(this.#wanted - this.passages.length);
      if (found.length) this.passages = [...this.passages, ...found];
      this.#listed = !pending || this.hasMore;
      if (pending || this.passages.length || this.isNear || !near) return;
      this.#history.free();
      this.#history = undefined;
      this.#listed = false;
      this.isNear = true;
    });
  }

  listMore(): void {
    this.#wanted = this.passages.length + PAGE;
    this.#listed = false;
  }

  free(): void {
    this.#history?.free();
    this.pattern?.free();
  }
}
