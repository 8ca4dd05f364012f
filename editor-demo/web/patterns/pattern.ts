// What a pattern means in the search box of an editor: what it means in @codemirror/search. The
// CodeMirror and VS Code extensions share this.
//
//     plain text --spellings.ts--+--> one spelling ------------------------> a plain query
//                                `--> RegExp source --translation.ts--+----> a query in PCRE2's syntax
//     a regular expression ------------^                              `----> by-regexp.ts, which is slower
//
// So `\bcat\b` becomes `(?<![0-9A-Z_a-z])cat(?![0-9A-Z_a-z])`, and `(?<=https?://)\w`, whose lookbehind PCRE2
// refuses, is left to a RegExp.
import { Alphabet } from '../src/alphabet.js';
import { type Dynsa, DynsaError, type Query, type WordOptions } from '../src/index.js';
import { Text } from '../src/text.js';
import { type LiveSearch, type Matching, SearchByRegExp } from './by-regexp.js';
import { escapeAll, fold, type Spellings, spellingsOf } from './spellings.js';
import { translate } from './translation.js';

export interface PatternOptions extends WordOptions {
  ignoreCase: boolean;
  wholeWord: boolean;
  regexp: boolean;
  /** It has no effect on a regular expression. */
  loose: boolean;
  /** Forgives typing errors. It has no effect on a regular expression. */
  typos?: boolean;
  /** A CRLF is one line break. */
  anyNewline?: boolean;
}

/** As in @codemirror/search, a match can pass a line break only if its regular expression has one of these. */
const SPANS_LINES = /\\[sWDnr]|\n|\r|\[\^/;

/** A class of a RegExp with the flag u, for the library's word characters. */
export function wordClass({ wordChars = '', wordSeparators }: WordOptions): string {
  if (wordSeparators !== undefined) return `[^${escapeAll(`${wordSeparators} \t\r\n\0`)}]`;
  return String.raw`[\p{L}\p{M}\p{N}\p{Pc}${escapeAll(wordChars)}]`;
}

function regExpOf(source: string, options: PatternOptions): RegExp {
  const flags = options.ignoreCase ? 'gimu' : 'gmu';
  const edge = `(?!(?<=${wordClass(options)})${wordClass(options)})`;
  try {
    const alone = new RegExp(source, flags); // or wrong brackets could pair with those around it
    return options.wholeWord ? new RegExp(`${edge}(?:${source})${edge}`, flags) : alone;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new DynsaError('pattern', error.message.replace(/^.*: /s, '').toLowerCase());
  }
}

export class Pattern {
  /** The library's plain query, if that is all there is to it. It finds matches without counting them first. */
  readonly plain: Query | undefined;
  /** Undefined for a plain query. */
  readonly matching: Matching | undefined;

  readonly #query: Query | undefined;
  readonly #spellings: Spellings | undefined;
  /** How many decompositions the alphabet had when the spellings were last checked. */
  #known: number;
  #search: LiveSearch | undefined;

  /** Throws with the code `pattern` if it is not well formed. */
  constructor(
    dynsa: Dynsa,
    private readonly typed: string,
    private readonly options: PatternOptions,
    private readonly alphabet = new Alphabet(),
  ) {
    const { ignoreCase, regexp, anyNewline = false } = options;
    const loose = options.loose && !regexp;
    const typos = options.typos === true && !regexp;
    this.#known = alphabet.decompositions.size;
    this.#spellings =
      regexp || loose || typos
        ? undefined
        : spellingsOf(typed, ignoreCase, alphabet.decompositions);
    const source = regexp ? typed : this.#spellings?.source;
    if (source === undefined) {
      this.#query = this.plain = dynsa.query(loose || typos ? typed : fold(typed, ignoreCase), {
        ...options,
        loose,
        typos,
      });
      return;
    }
    const spansLines = (regexp ? SPANS_LINES : /[\r\n]/).test(typed);
    this.matching = { regExp: regExpOf(source, options), spansLines, anyNewline };
    const translated = translate(source, ignoreCase, spansLines);
    try {
      if (translated !== undefined)
        this.#query = dynsa.query(translated, {
          ...options,
          regex: true,
          loose: false,
          typos: false,
          stepsPastEmpty: true,
        });
    } catch (error) {
      // PCRE2 has refused the translation, or it is too long.
      if (!(error instanceof DynsaError) || error.code === 'memory') throw error;
    }
  }

  /** Whether a text has characters that PCRE2 takes otherwise than JavaScript. */
  #isBeyondPcre2(text: Text): boolean {
    const { hasLineSeparator, hasReturn } = this.alphabet;
    return (
      hasLineSeparator ||
      (hasReturn && !this.options.anyNewline) ||
      Text.contentOf(text).hasLoneSurrogate
    );
  }

  /** False once the text has gained a character for which the pattern must be made anew. */
  suits(text: Text): boolean {
    const { decompositions } = this.alphabet;
    if (this.#spellings && this.#known !== decompositions.size) {
      if (
        spellingsOf(this.typed, this.options.ignoreCase, decompositions).source !==
        this.#spellings.source
      )
        return false;
      this.#known = decompositions.size;
    }
    return (
      !this.matching ||
      !this.#search ||
      this.#search instanceof SearchByRegExp ||
      !this.#isBeyondPcre2(text)
    );
  }

  /** The one live search of this pattern, in the text that its alphabet is of. */
  search(text: Text): LiveSearch {
    const query = this.queryFor(text);
    if (query) this.#search ??= text.search(query);
    else if (this.matching) this.#search ??= new SearchByRegExp(text, this.matching);
    if (!this.#search) throw new TypeError('a pattern has a query or a RegExp');
    return this.#search;
  }

  /** The library's query, unless only a RegExp gives the right matches in this text. */
  queryFor(text: Text | undefined): Query | undefined {
    return this.matching && text && this.#isBeyondPcre2(text) ? undefined : this.#query;
  }

  /** Whether a match is all of a spelling. One of plain text that ends inside a character must not be replaced. */
  isPrecise(matched: string): boolean {
    const { ignoreCase } = this.options;
    return !this.#spellings?.source || fold(matched, ignoreCase) === fold(this.typed, ignoreCase);
  }

  /** Frees it, and its searches. */
  free(): void {
    this.#search?.free();
    this.#query?.free();
  }
}
