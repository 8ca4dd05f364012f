// A search of deleted text for what is typed in a box: a regular expression, or words in any order.
import type { Alphabet } from '../src/alphabet.js';
import type { Dynsa, HistorySearch, Passage, Query, Text } from '../src/index.js';
import { firstMatch, type Matching } from './by-regexp.js';
import { Pattern, type PatternOptions } from './pattern.js';

export class PastSearch {
  readonly #owned: (Pattern | Query)[] = [];
  readonly #search: HistorySearch;
  /** The patterns that the library cannot match. They are tried on each passage that it finds. */
  readonly #byRegExp: Matching[] = [];
  readonly #found: Passage[] = [];

  /** With nothing typed it lists all that was deleted. It throws as the constructor of a pattern does. */
  constructor(
    dynsa: Dynsa,
    text: Text,
    typed: string,
    options: PatternOptions,
    alphabet?: Alphabet,
  ) {
    const queries: Query[] = [];
    try {
      for (const word of (options.regexp ? [typed] : typed.split(/[ \t\r\n]+/)).filter(Boolean)) {
        const pattern = new Pattern(dynsa, word, options, alphabet);
        const query = pattern.queryFor(text);
        this.#owned.push(pattern);
        if (query) queries.push(query);
        else if (pattern.matching) this.#byRegExp.push(pattern.matching);
      }
      if (this.#byRegExp.length && !queries.length) {
        // With no query at all, the library would leave out short passages.
        const any = dynsa.query(String.raw`\A`, { regex: true });
        this.#owned.push(any);
        queries.push(any);
      }
      this.#search = text.searchHistory(...queries);
    } catch (error) {
      for (const owned of this.#owned) owned.free();
      throw error;
    }
  }

  #passesRegExps(passage: Passage): boolean {
    const string = passage.read();
    const matches = this.#byRegExp.map((matching) => firstMatch(matching, string));
    if (matches[0]) passage.setMatch(string, matches[0]);
    return matches.every(Boolean);
  }

  /** Searches for about this long, or else until done. True while work is left. */
  advance(milliseconds = Infinity): boolean {
    if (!this.#byRegExp.length) return this.#search.advance(milliseconds);
    const deadline = performance.now() + milliseconds;
    do {
      const isPending = this.#search.advance(0);
      for (const passage of this.#search.next())
        if (this.#passesRegExps(passage)) this.#found.push(passage);
      if (!isPending) return false;
    } while (performance.now() < deadline);
    return true;
  }

  /** The next passages of those that are known so far. */
  next(limit = Infinity): Passage[] {
    return this.#byRegExp.length ? this.#found.splice(0, limit) : this.#search.next(limit);
  }

  free(): void {
    this.#search.free();
    for (const owned of this.#owned) owned.free();
  }
}
