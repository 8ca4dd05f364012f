// JavaScript strings as bytes. The encoding is WTF-8: UTF-8, in which a surrogate that lacks its
// partner has three bytes like any other code point below U+10000. The library takes those for
// invalid bytes, and keeps them as they are.
import { DynsaError } from './errors.js';
import type { Pointer } from './functions.js';
import type { Module } from './module.js';

/** The largest text, in bytes of UTF-8. Making or opening one takes twice its size. */
export const TEXT_LIMIT = 512 << 20;

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function isHighSurrogate(unit: number): boolean {
  return unit >> 10 === 0xd800 >> 10;
}

export function isLowSurrogate(unit: number): boolean {
  return unit >> 10 === 0xdc00 >> 10;
}

export function isContinuation(byte: number | undefined): boolean {
  return byte !== undefined && byte >> 6 === 2;
}

/** isWellFormed is many times as fast, but Node 18 lacks it. */
function hasLoneSurrogate(string: string & { isWellFormed?: () => boolean }): boolean {
  return string.isWellFormed ? !string.isWellFormed() : /\p{Surrogate}/u.test(string);
}

export function checkSize(bytes: number): void {
  if (bytes > TEXT_LIMIT) throw new DynsaError('limit', 'a text can have at most 512 MiB of UTF-8');
}

export interface Encoded {
  readonly pointer: Pointer;
  readonly size: number;
  /** The string's offsets of its lone surrogates. */
  readonly lone: readonly number[];
}

/** TextEncoder writes U+FFFD for a lone surrogate, which also has three bytes. This overwrites them. */
function restoreLoneSurrogates(string: string, bytes: Uint8Array): number[] {
  const lone: number[] = [];
  for (let i = 0, at = 0; i < string.length; i++) {
    const unit = string.charCodeAt(i);
    if (isHighSurrogate(unit) && isLowSurrogate(string.charCodeAt(i + 1))) {
      i++;
      at++;
    } else if (isHighSurrogate(unit) || isLowSurrogate(unit)) {
      lone.push(i);
      bytes.set([0xed, 0x80 | ((unit >> 6) & 63), 0x80 | (unit & 63)], at);
    }
    at += unit < 0x80 ? 1 : unit < 0x800 ? 2 : 3;
  }
  return lone;
}

/** Lends a function the bytes of a string, in the module's memory. */
export function withEncoded<Result>(
  module: Module,
  string: string,
  use: (encoded: Encoded) => Result,
): Result {
  let pointer = 0;
  let size = 0;
  try {
    // Each round has room for the rest if that is ASCII, and so takes a third of it at least.
    let rest = string;
    do {
      checkSize(size + rest.length);
      const room = rest.length + 256;
      pointer = module.allocate(size + room, pointer);
      const { read, written } = encoder.encodeInto(rest, module.bytes(pointer + size, room));
      size += written;
      rest = rest.slice(read);
    } while (rest);
    checkSize(size);
    const lone = hasLoneSurrogate(string)
      ? restoreLoneSurrogates(string, module.bytes(pointer, size))
      : [];
    return use({ pointer, size, lone });
  } finally {
    module.c.free(pointer);
  }
}

/** The string of well-formed UTF-8, or else undefined. */
export function decodeStrictly(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/** The code point that starts at an offset and its number of bytes, or U+FFFD and 1. */
function readCodePoint(bytes: Uint8Array, at: number): [code: number, size: number] {
  const lead = bytes[at] ?? 0;
  const size = lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (size === 1) return [lead < 0x80 ? lead : 0xfffd, 1];
  let code = lead & (0x7f >> size);
  for (let i = 1; i < size; i++) {
    const byte = bytes[at + i] ?? 0;
    if (!isContinuation(byte)) return [0xfffd, 1];
    code = (code << 6) | (byte & 63);
  }
  const overlong = size > 2 && code < (size === 3 ? 0x800 : 0x10000);
  return overlong || code > 0x10ffff ? [0xfffd, 1] : [code, size];
}

function decodeByCodePoints(bytes: Uint8Array): string {
  const parts: string[] = [];
  for (let at = 0; at < bytes.length;) {
    const codes: number[] = [];
    while (at < bytes.length && codes.length < 4096) {
      const [code, size] = readCodePoint(bytes, at);
      codes.push(code);
      at += size;
    }
    parts.push(String.fromCodePoint(...codes));
  }
  return parts.join('');
}

/** A byte that is no part of WTF-8 becomes U+FFFD. Only a text that C has saved can have one. */
export function decode(bytes: Uint8Array): string {
  return decodeStrictly(bytes) ?? decodeByCodePoints(bytes);
}
