import { integerArgument } from './arguments.js';
import type { Content } from './content.js';
import { check } from './errors.js';
import type { Pointer } from './functions.js';
import type { Module } from './module.js';
import { decode, isContinuation, TEXT_LIMIT } from './wtf8.js';

/** A dynsa_past_match: a range of a version, in bytes. */
export interface PastRange {
  readonly version: bigint;
  readonly from: number;
  readonly to: number;
}

export const PAST_MATCH_BYTES = 16;

export function readPastRange(module: Module, at: Pointer): PastRange {
  const from = module.size(at + 8);
  return { version: module.view.getBigUint64(at, true), from, to: from + module.size(at + 12) };
}

export function writePastRange(module: Module, at: Pointer, range: PastRange): Pointer {
  module.view.setBigUint64(at, range.version, true);
  module.view.setUint32(at + 8, range.from, true);
  module.view.setUint32(at + 12, range.to - range.from, true);
  return at;
}

/** The part of a passage around its first match. */
export interface Excerpt {
  before: string;
  match: string;
  after: string;
  /** Whether the passage has more on that side. */
  cutBefore: boolean;
  cutAfter: boolean;
}

/** What one undo step removed in one place. It may be huge, so its text is read only on request. */
export class Passage {
  /** The last version that had it. */
  readonly version: number;
  /** When that version was made, in milliseconds since 1970. */
  readonly time: number;
  /** In bytes of UTF-8. */
  readonly size: number;
  readonly #content: Content;
  readonly #range: PastRange;
  readonly #match: PastRange;

  /** @internal */
  constructor(content: Content, range: PastRange, match: PastRange) {
    const { module } = content;
    const info = module.out + 8; // a dynsa_version_info
    check(module.c.dynsa_text_versions(content.pointer, range.version, info, 1, module.out));
    this.time = Number(module.view.getBigInt64(info + 16, true) / 1000n);
    this.version = Number(range.version);
    this.size = range.to - range.from;
    this.#content = content;
    this.#range = range;
    this.#match = match;
  }

  #withBytes<Result>(from: number, to: number, use: (bytes: Uint8Array) => Result): Result {
    const { module, pointer } = this.#content;
    return module.borrow(to - from, (block) => {
      check(module.c.dynsa_text_read_version(pointer, this.#range.version, from, to - from, block));
      return use(module.bytes(block, to - from));
    });
  }

  read(): string {
    return this.#withBytes(this.#range.from, this.#range.to, decode);
  }

  /** About so many bytes before the match, and so many from its start on, in whole characters. */
  excerpt(before: number, onward: number): Excerpt {
    const range = this.#range;
    const match = this.#match;
    const from = Math.max(
      range.from,
      match.from - integerArgument(before, 'before', 0, TEXT_LIMIT),
    );
    const to = Math.min(range.to, match.from + integerArgument(onward, 'onward', 0, TEXT_LIMIT));
    return this.#withBytes(from, Math.min(range.to, to + 3), (bytes) => {
      const boundary = (offset: number): number => {
        let at = Math.min(offset, to) - from;
        while (isContinuation(bytes[at])) at++;
        return at;
      };
      const part = (start: number, end: number): string =>
        decode(bytes.subarray(boundary(start), boundary(end)));
      return {
        before: part(from, match.from),
        match: part(match.from, match.to),
        after: part(match.to, to),
        cutBefore: from > range.from,
        cutAfter: from + boundary(to) < range.to,
      };
    });
  }
}
