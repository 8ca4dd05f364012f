// A search of one text's deleted passages, for what is typed in a box.
import type { Alphabet } from '../src/alphabet.js';
import type { Dynsa, HistorySearch, Passage, Text } from '../src/index.js';
import type { PatternOptions } from './pattern.js';
import { Words } from './words.js';

export class PastSearch {
  readonly #words: Words;
  readonly #search: HistorySearch;
  readonly #found: Passage[] = [];

  /** With nothing typed it lists all that was deleted. It throws as the constructor of a pattern does. */
  constructor(
    dynsa: Dynsa,
    text: Text,
    typed: string,
    options: PatternOptions,
    alphabet?: Alphabet,
  ) {
    this.#words = new Words(dynsa, typed, options, text, alphabet);
    try {
      this.#search = text.searchHistory(...this.#words.queries);
    } catch (error) {
      this.#words.free();
      throw error;
    }
  }

  /** Searches for about this long, or else until done. True while work is left. */
  advance(milliseconds = Infinity): boolean {
    if (!this.#words.needsRegExps) return this.#search.advance(milliseconds);
    const deadline = performance.now() + milliseconds;
    do {
      const isPending = this.#search.advance(0);
      for (const passage of this.#search.next()) {
        const string = passage.read();
        const match = this.#words.matchByRegExps(string);
        if (!match) continue;
        passage.setMatch(string, match);
        this.#found.push(passage);
      }
      if (!isPending) return false;
    } while (performance.now() < deadline);
    return true;
  }

  /** The next passages of those that are known so far. */
  next(limit = Infinity): Passage[] {
    return this.#words.needsRegExps ? this.#found.splice(0, limit) : this.#search.next(limit);
  }

  free(): void {
    this.#search.free();
    this.#words.free();
  }
}
