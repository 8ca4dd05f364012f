// A dynsa_text, read and edited by the offsets of a JavaScript string.
//
// The library counts UTF-16 units, but takes a lone surrogate for three invalid bytes, and so for
// three units. The offsets of those surrogates are kept here, to make up the difference. A pair is
// always one character of four bytes: an edit that cuts a pair or forms one rewrites both halves.
import { integerArgument } from './arguments.js';
import { check } from './errors.js';
import type { Pointer } from './functions.js';
import { Handle } from './handle.js';
import type { Module } from './module.js';
import {
  checkSize,
  decode,
  decodeStrictly,
  isContinuation,
  isHighSurrogate,
  isLowSurrogate,
  withEncoded,
} from './wtf8.js';

const UNIT_UTF16 = 2;

/** DYNSA_END. */
export const END = 0xffffffff;

/** From one offset up to, but not including, another. */
export interface Range {
  from: number;
  to: number;
}

export class Content {
  readonly module: Module;
  readonly handle: Handle;
  /** Changes with each edit and with the versions. */
  revision = 0;
  #committed = 0;
  #length: number;
  #size: number;
  #lone: readonly number[];

  constructor(module: Module, pointer: Pointer, length: number, lone: readonly number[]) {
    this.module = module;
    this.handle = new Handle(this, module, pointer, module.c.dynsa_text_free);
    this.#length = length;
    this.#size = module.c.dynsa_text_length(pointer);
    this.#lone = lone;
  }

  /** For a text that was opened, whose bytes are not known. Invalid ones are replaced by an edit. If that fails, it calls `giveUp` and frees the text. */
  static ofUnknownBytes(module: Module, pointer: Pointer, giveUp?: () => unknown): Content {
    const content = new Content(module, pointer, 0, []);
    try {
      checkSize(content.#size);
      if (!content.#measure()) content.#reencode();
      return content;
    } catch (error) {
      giveUp?.();
      content.handle.free();
      throw error;
    }
  }

  /** Sets the length. False if the text is not well-formed UTF-8. */
  #measure(): boolean {
    const CHUNK = 1 << 16;
    for (let at = 0; at < this.#size;) {
      const length = this.#withBytes(at, Math.min(at + CHUNK, this.#size), (bytes) => {
        let end = bytes.length;
        if (end === CHUNK) for (end--; end > CHUNK - 4 && isContinuation(bytes[end]);) end--;
        at += end;
        return decodeStrictly(bytes.subarray(0, end))?.length;
      });
      if (length === undefined) return false;
      this.#length += length;
    }
    return true;
  }

  #reencode(): void {
    const string = this.#withBytes(0, this.#size, decode);
    this.#lone = this.#write(0, this.#size, string, true);
    this.#length = string.length;
  }

  get pointer(): Pointer {
    return this.handle.pointer;
  }

  get length(): number {
    return this.pointer && this.#length;
  }

  /** Whether an offset in bytes may differ from that in the string. */
  get needsUnits(): boolean {
    return this.#size !== this.#length;
  }

  get hasLoneSurrogate(): boolean {
    return this.#lone.length > 0;
  }

  /** A commit with no edits before it changes nothing. */
  noteCommit(): void {
    if (this.#committed !== this.revision) this.#committed = ++this.revision;
  }

  /** The number of lone surrogates for which a test holds. It must hold for the first ones only. */
  #countLone(test: (offset: number, rank: number) => boolean): number {
    let low = 0;
    for (let high = this.#lone.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (test(this.#lone[middle] ?? 0, middle)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The byte at which the character around an offset starts. */
  #floorByte(offset: number): number {
    if (this.#size === this.#length) return offset;
    const { module } = this;
    const units = offset + 2 * this.#countLone((lone) => lone < offset);
    return module.result(
      module.c.dynsa_text_from_units(this.pointer, units, UNIT_UTF16, module.out),
    );
  }

  /** The byte at which the first character from an offset on starts. */
  #ceilByte(offset: number): number {
    const byte = this.#floorByte(offset);
    return this.offsetOf(byte) < offset ? byte + 4 : byte;
  }

  offsetOf(byte: number): number {
    if (this.#size === this.#length) return byte;
    const { module } = this;
    const units = module.result(
      module.c.dynsa_text_to_units(this.pointer, byte, UNIT_UTF16, module.out),
    );
    const before = this.#countLone((lone, rank) => lone + 2 * rank + 3 <= units);
    return Math.min(units - 2 * before, this.#lone[before] ?? Infinity);
  }

  checkRange(from: unknown, to: unknown): void {
    integerArgument(to, 'to', integerArgument(from, 'from', 0, this.length), this.length);
  }

  /** The bytes at which the matches start that start in a range. With no `to`, it has no end. */
  startsIn(from = 0, to?: number): Range {
    this.checkRange(from, to === undefined ? this.length : to);
    return { from: this.#ceilByte(from), to: to === undefined ? END : this.#ceilByte(to) };
  }

  #withBytes<Result>(from: number, to: number, use: (bytes: Uint8Array) => Result): Result {
    const { module } = this;
    return module.borrow(to - from, (block) => {
      check(module.c.dynsa_text_read(this.pointer, from, to - from, block));
      return use(module.bytes(block, to - from));
    });
  }

  slice(from: number, to: number): string {
    const first = this.#floorByte(from);
    const skipped = from - this.offsetOf(first);
    return this.#withBytes(first, this.#ceilByte(to), decode).slice(skipped, skipped + to - from);
  }

  /** Replaces a range of bytes, and gives the lone surrogates of the string. */
  #write(from: number, to: number, string: string, byDiff: boolean): readonly number[] {
    const { c } = this.module;
    return withEncoded(this.module, string, ({ pointer, size, lone }) => {
      const total = this.#size - (to - from) + size;
      checkSize(total);
      check(
        (byDiff ? c.dynsa_text_update : c.dynsa_text_replace)(
          this.pointer,
          from,
          to - from,
          pointer,
          size,
        ),
      );
      this.#size = total;
      this.revision++;
      return lone;
    });
  }

  /** The unit at an offset if it may be a surrogate, or else nothing. */
  #unitAt(offset: number): string {
    return offset < 0 || offset >= this.#length || this.#size === this.#length
      ? ''
      : this.slice(offset, offset + 1);
  }

  replace(from: number, to: number, insert: string, byDiff: boolean): void {
    const before = this.#unitAt(from - 1);
    const after = this.#unitAt(to);
    const next = insert || after;
    // A neighbour is rewritten only if it loses or gains a partner, since history would take it as deleted.
    const takesBefore =
      isHighSurrogate(before.charCodeAt(0)) &&
      (this.#splitsPair(from) || isLowSurrogate(next.charCodeAt(0)));
    const previous = insert.slice(-1) || before;
    const takesAfter =
      isLowSurrogate(after.charCodeAt(0)) &&
      (this.#splitsPair(to) || isHighSurrogate(previous.charCodeAt(0)));
    const start = from - Number(takesBefore);
    const end = to + Number(takesAfter);
    const string = (takesBefore ? before : '') + insert + (takesAfter ? after : '');
    const added = this.#write(this.#floorByte(start), this.#floorByte(end), string, byDiff);
    const growth = string.length - (end - start);
    this.#length += growth;
    if (added.length || this.#lone.length)
      this.#lone = this.#lone
        .filter((lone) => lone < start)
        .concat(
          added.map((lone) => start + lone),
          this.#lone.filter((lone) => lone >= end).map((lone) => lone + growth),
        );
  }

  #splitsPair(offset: number): boolean {
    return this.offsetOf(this.#floorByte(offset)) < offset;
  }
}
