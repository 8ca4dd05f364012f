import { optionsArgument, stringArgument } from './arguments.js';
import { DynsaError, ERROR_LIMIT, ERROR_PATTERN } from './errors.js';
import type { Pointer } from './functions.js';
import { Handle } from './handle.js';
import type { Module } from './module.js';
import { type WordOptions, writeOptions } from './options.js';
import { decode, type Encoded, withEncoded } from './wtf8.js';

export interface QueryOptions extends WordOptions {
  /** By Unicode's simple case folding. */
  ignoreCase?: boolean;
  /** No word character touches one at an end of the match. */
  wholeWord?: boolean;
  /** What looks alike matches: `cafe` finds `café`, and `it's` finds `it’s`. Not with `regex`. */
  loose?: boolean;
  /** It forgives typing errors: one from 4 characters on, two from 8, and three from 16. Not with `regex`. */
  typos?: boolean;
  /** The pattern is a regular expression, in PCRE2's syntax. */
  regex?: boolean;
  /** A line break in the pattern matches one whole LF, CRLF or CR. */
  anyNewline?: boolean;
  /** @internal DYNSA_STEP_PAST_EMPTY, for a regular expression. */
  stepsPastEmpty?: boolean;
}

export const IGNORE_CASE = 0x02;
const WHOLE_WORD = 0x20;
const ANY_NEWLINE = 0x40;
const LOOSE = 0x80;
const WHOLE_BREAKS = 0x800;
const STEP_PAST_EMPTY = 0x1000;
const TYPOS = 0x2000;

function compileRegex(module: Module, options: Pointer, pattern: Encoded, flags: number): number {
  const error = module.out + 8; // a dynsa_pattern_error
  const status = module.c.dynsa_query_new_regex(
    options,
    pattern.pointer,
    pattern.size,
    flags,
    error,
    module.out,
  );
  if (status !== ERROR_PATTERN && status !== ERROR_LIMIT) return module.result(status);
  const bytes = module.bytes(error + 4, 120);
  const message = decode(bytes.subarray(0, bytes.indexOf(0)));
  if (status === ERROR_LIMIT) throw new DynsaError('limit', message);
  throw new DynsaError(
    'pattern',
    message,
    decode(module.bytes(pattern.pointer, module.size(error))).length,
  );
}

function compilePlain(module: Module, options: Pointer, pattern: Encoded, flags: number): number {
  const status = module.c.dynsa_query_new(
    options,
    pattern.pointer,
    pattern.size,
    flags,
    module.out,
  );
  if (status === ERROR_LIMIT) throw new DynsaError('limit', 'the pattern is too long');
  return module.result(status);
}

/** A pattern with its options. It serves any number of texts. */
export class Query {
  readonly #handle: Handle;

  /** @internal */
  constructor(module: Module, pattern: string, options?: QueryOptions) {
    const {
      ignoreCase,
      wholeWord,
      loose,
      typos,
      regex,
      anyNewline,
      stepsPastEmpty,
      wordChars,
      wordSeparators,
    } = optionsArgument(options);
    if (loose && regex) throw new TypeError('a regular expression cannot be loose');
    if (typos && regex) throw new TypeError('a regular expression cannot forgive typos');
    const newline = regex ? WHOLE_BREAKS : ANY_NEWLINE;
    const flags =
      (ignoreCase ? IGNORE_CASE : 0) |
      (wholeWord ? WHOLE_WORD : 0) |
      (loose ? LOOSE : 0) |
      (typos ? TYPOS : 0) |
      (stepsPastEmpty ? STEP_PAST_EMPTY : 0) |
      (anyNewline ? newline : 0);
    const settings = wholeWord ? writeOptions(module, { wordChars, wordSeparators }) : 0;
    const pointer = withEncoded(module, stringArgument(pattern, 'pattern'), (encoded) =>
      (regex ? compileRegex : compilePlain)(module, settings, encoded, flags),
    );
    this.#handle = new Handle(this, module, pointer, module.c.dynsa_query_free);
  }

  /** @internal */
  static handleOf(query: unknown, module: Module): Handle {
    if (!(query instanceof Query) || query.#handle.module !== module)
      throw new TypeError('query must come from the same dynsa as the text');
    return query.#handle;
  }

  /** Frees it, and the searches that use it. */
  free(): void {
    this.#handle.free();
  }
}
