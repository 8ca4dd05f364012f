// What is typed in a box for deleted text: a regular expression, or words in any order.
import type { Alphabet } from '../src/alphabet.js';
import type { Dynsa, Query, Range, Text } from '../src/index.js';
import { firstMatch, type Matching } from './by-regexp.js';
import { Pattern, type PatternOptions } from './pattern.js';

export class Words {
  /** The queries for the library. With nothing typed there are none. */
  readonly queries: Query[] = [];
  /** The patterns that the library cannot match. They are tried on each passage that it finds. */
  readonly #byRegExp: Matching[] = [];
  readonly #owned: (Pattern | Query)[] = [];

  /** Throws as the constructor of a Pattern does. With no `text`, the queries are for any text. */
  constructor(
    dynsa: Dynsa,
    typed: string,
    options: PatternOptions,
    text?: Text,
    alphabet?: Alphabet,
  ) {
    try {
      for (const word of (options.regexp ? [typed] : typed.split(/[ \t\r\n]+/)).filter(Boolean)) {
        const pattern = new Pattern(dynsa, word, options, alphabet);
        const query = pattern.queryFor(text);
        this.#owned.push(pattern);
        if (query) this.queries.push(query);
        else if (pattern.matching) this.#byRegExp.push(pattern.matching);
      }
      if (this.needsRegExps && !this.queries.length) {
        // With no query at all, the library would leave out short passages.
        const any = dynsa.query(String.raw`\A`, { regex: true });
        this.#owned.push(any);
        this.queries.push(any);
      }
    } catch (error) {
      this.free();
      throw error;
    }
  }

  get needsRegExps(): boolean {
    return this.#byRegExp.length > 0;
  }

  /** If a passage matches all patterns that need a RegExp, gives the first one's match. */
  matchByRegExps(passage: string): Range | undefined {
    const matches = this.#byRegExp.map((matching) => firstMatch(matching, passage));
    return matches.every(Boolean) ? matches[0] : undefined;
  }

  free(): void {
    for (const owned of this.#owned) owned.free();
  }
}

/** The options with which to look for near matches once a search of deleted text has found nothing, if there are any. */
export function nearOptions(typed: string, options: PatternOptions): PatternOptions | undefined {
  return typed.trim() && !options.regexp && !options.typos
    ? { ...options, typos: true }
    : undefined;
}
