import { integerArgument, limitArgument } from './arguments.js';
import type { Content, Range } from './content.js';
import { check } from './errors.js';
import type { Pointer } from './functions.js';
import type { Module } from './module.js';
import { Query } from './query.js';
import { decode, isContinuation, TEXT_LIMIT, withEncoded } from './wtf8.js';

/** A dynsa_past_match: a range of a version, in bytes. */
export interface PastRange {
  readonly version: bigint;
  readonly from: number;
  readonly to: number;
}

export const PAST_MATCH_BYTES = 16;

/** Reads a dynsa_match. */
function readByteRange(module: Module, at: Pointer): Range {
  return { from: module.size(at), to: module.size(at) + module.size(at + 4) };
}

export function readPastRange(module: Module, at: Pointer): PastRange {
  return { version: module.view.getBigUint64(at, true), ...readByteRange(module, at + 8) };
}

function writePastRange(module: Module, at: Pointer, range: PastRange): Pointer {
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

/** A passage in its old version. The ranges are offsets of `text`. */
export interface Surroundings {
  text: string;
  passage: Range;
  /** The parts of the passage that have been removed or replaced since, in their order. */
  changes: Range[];
  /** Where the first match starts. */
  match: number;
}

/**
 * What a person would call the thing that was deleted: whole words, lines or paragraphs of an old
 * version. It may be huge, so its text is read only on request.
 */
export class Passage {
  /** The version that it is read from. */
  readonly version: number;
  /** When it was deleted, in milliseconds since 1970. */
  readonly time: number;
  /** Where it starts in its version, from 0. */
  readonly line: number;
  /** In bytes of UTF-8. */
  readonly size: number;
  readonly #content: Content;
  readonly #range: PastRange;
  #match: Range = { from: 0, to: 0 };
  #line: Range = { from: 0, to: 0 };

  /** @internal */
  constructor(content: Content, range: PastRange, query: Query | undefined) {
    const { module } = content;
    this.#content = content;
    this.#range = range;
    this.version = Number(range.version);
    this.size = range.to - range.from;
    const info = this.#writeInfo();
    this.time = Number(module.view.getBigInt64(info, true) / 1000n);
    this.line = module.size(info + 8);
    this.#findLine(range, query ? Query.handleOf(query, module).pointer : 0);
  }

  /** Puts a range where the module can read it, past the results of any call here. */
  #argument(range: PastRange): Pointer {
    const { module } = this.#content;
    return writePastRange(module, module.out + 64, range);
  }

  /** Gives the address of its dynsa_passage_info. */
  #writeInfo(): Pointer {
    const { module, pointer } = this.#content;
    check(module.c.dynsa_text_passage_info(pointer, this.#argument(this.#range), module.out));
    return module.out;
  }

  #findLine(within: PastRange, query: Pointer): void {
    const { module, pointer } = this.#content;
    const match = module.out + PAST_MATCH_BYTES;
    check(
      module.c.dynsa_text_passage_line(pointer, this.#argument(within), query, module.out, match),
    );
    this.#line = readPastRange(module, module.out);
    this.#match = readByteRange(module, match);
  }

  /** @internal For a match that a RegExp has found in `read()`. */
  setMatch(string: string, { from, to }: Range): void {
    const byteAt = (offset: number): number =>
      this.#range.from +
      withEncoded(this.#content.module, string.slice(0, offset), ({ size }) => size);
    const end = string.indexOf('\n', from + 1);
    this.#match = { from: byteAt(from), to: byteAt(to) };
    this.#line = {
      from: byteAt(Math.max(string.lastIndexOf('\n', from) + 1, from - 60)),
      to: byteAt(Math.min(end < 0 ? string.length : end, from + 240)),
    };
  }

  #withBytes<Result>(from: number, to: number, use: (bytes: Uint8Array) => Result): Result {
    const { module, pointer } = this.#content;
    return module.borrow(to - from, (block) => {
      check(module.c.dynsa_text_read_version(pointer, this.#range.version, from, to - from, block));
      return use(module.bytes(block, to - from));
    });
  }

  #versionSize(): number {
    const { module, pointer } = this.#content;
    const info = module.out + 8; // a dynsa_version_info
    check(module.c.dynsa_text_versions(pointer, this.#range.version, info, 1, module.out));
    return module.size(info + 24);
  }

  /** The strings between rising offsets of its version. An offset inside a character moves to its end. */
  #parts(...offsets: readonly number[][]): string[] {
    const cuts = offsets.flat();
    const [start = 0, end = 0] = [cuts[0], cuts.at(-1)];
    return this.#withBytes(start, Math.min(this.#versionSize(), end + 3), (bytes) => {
      const boundary = (offset = start): number => {
        let at = Math.max(start, Math.min(offset, end)) - start;
        while (isContinuation(bytes[at])) at++;
        return at;
      };
      return cuts.slice(1).map((to, i) => decode(bytes.subarray(boundary(cuts[i]), boundary(to))));
    });
  }

  read(): string {
    return this.#withBytes(this.#range.from, this.#range.to, decode);
  }

  /** The range of the current text that stands in its place; often empty. To restore the passage, replace that by `read()`. */
  place(): Range {
    const content = this.#content;
    const { from, to } = readByteRange(content.module, this.#writeInfo() + 12);
    return { from: content.offsetOf(from), to: content.offsetOf(to) };
  }

  #excerpt({ from, to }: Range): Excerpt {
    const [before = '', match = '', after = ''] = this.#parts([
      from,
      this.#match.from,
      this.#match.to,
      to,
    ]);
    return {
      before,
      match,
      after,
      cutBefore: from > this.#range.from,
      cutAfter: to < this.#range.to,
    };
  }

  /** The line that stands for it in a list: that of its first match, or else of the first word that was removed. */
  matchingLine(): Excerpt {
    return this.#excerpt(this.#line);
  }

  /** About so many bytes before the match, and so many from its start on, in whole characters. */
  excerpt(before: number, onward: number): Excerpt {
    const start = this.#match.from;
    return this.#excerpt({
      from: Math.max(this.#range.from, start - integerArgument(before, 'before', 0, TEXT_LIMIT)),
      to: Math.min(this.#range.to, start + integerArgument(onward, 'onward', 0, TEXT_LIMIT)),
    });
  }

  #changes(): Range[] {
    const { module, pointer } = this.#content;
    const list = (page: Pointer, capacity: number): number =>
      module.result(
        module.c.dynsa_text_passage_changes(
          pointer,
          this.#argument(this.#range),
          page,
          capacity,
          module.out,
        ),
      );
    const length = list(0, 0);
    return module.borrow(8 * length, (page) => {
      list(page, length);
      return Array.from({ length }, (_, i) => readByteRange(module, page + 8 * i));
    });
  }

  /** For a preview: the passage with about so many bytes on each side, or else in its whole version. */
  surroundings(context = Infinity): Surroundings {
    const { from, to } = this.#range;
    const start = Math.max(0, from - limitArgument(context, 'context'));
    const changes = this.#changes().flatMap((change) => [change.from, change.to]);
    const parts = this.#parts([start, from], changes, [
      to,
      Math.min(this.#versionSize(), to + context),
    ]);
    const ends: number[] = [];
    for (const part of parts) ends.push((ends.at(-1) ?? 0) + part.length);
    const range = (first: number, last: number): Range => ({
      from: ends[first] ?? 0,
      to: ends[last] ?? 0,
    });
    return {
      text: parts.join(''),
      passage: range(0, parts.length - 2),
      changes: Array.from({ length: changes.length / 2 }, (_, i) => range(2 * i + 1, 2 * i + 2)),
      match: this.#parts([start, this.#match.from]).join('').length,
    };
  }
}
