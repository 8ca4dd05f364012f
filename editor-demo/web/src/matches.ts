// Reading arrays of dynsa_match.
import { limitArgument, optionsArgument } from './arguments.js';
import { type Content, END, type Range } from './content.js';
import { check, NOT_FOUND, statusIs } from './errors.js';
import type { Page, Pointer } from './functions.js';

/** The matches that start in a range. An empty match at the text's end counts only without `to`. */
export interface RangeOptions {
  from?: number;
  to?: number;
}

export interface FindOptions extends RangeOptions {
  /** The most matches. By default there is no limit. */
  limit?: number;
}

export const MATCH_BYTES = 8;

/** The range of a dynsa_match, or undefined for a group that took no part. */
export function readGroup(content: Content, at: Pointer): Range | undefined {
  return content.module.size(at) === END ? undefined : readMatch(content, at);
}

export function readMatch(content: Content, at: Pointer): Range {
  const offset = content.module.size(at);
  const length = content.module.size(at + 4);
  return { from: content.offsetOf(offset), to: content.offsetOf(offset + length) };
}

/** Adds the entries of a page to a list. It may overwrite the page. */
type PageReader<Entry> = (content: Content, page: Pointer, count: number, out: Entry[]) => void;

export const readMatches: PageReader<Range> = (content, page, count, out) => {
  const { module } = content;
  if (!content.needsUnits || content.hasLoneSurrogate) {
    for (let i = 0; i < count; i++) out.push(readMatch(content, page + i * MATCH_BYTES));
    return;
  }
  check(module.c.matches_to_units(content.pointer, page, count));
  for (let at = page; at < page + count * MATCH_BYTES; at += MATCH_BYTES)
    out.push({ from: module.size(at), to: module.size(at + 4) });
};

/** Calls a function like dynsa_text_find for ever larger pages, whose entries start with a match. */
export function listMatches<Entry>(
  content: Content,
  options: FindOptions | undefined,
  entryBytes: number,
  find: (from: number, to: number, ...page: Page) => number,
  read: PageReader<Entry>,
): Entry[] {
  const { module } = content;
  const { from, to, limit = Infinity } = optionsArgument(options);
  const starts = content.startsIn(from, to);
  const entries: Entry[] = [];
  limitArgument(limit, 'limit');
  for (let most = 4096, more = true; more; most = Math.min(8 * most, 1 << 20)) {
    const capacity = Math.min(most, limit - entries.length);
    more = module.borrow(capacity * entryBytes, (page) => {
      let found = module.result(find(starts.from, starts.to, page, capacity, module.out));
      const isCut = found === capacity && entries.length + found < limit;
      if (isCut) {
        // Two matches can start at one offset, so the next page takes all of those of the last one.
        starts.from = module.size(page + (found - 1) * entryBytes);
        while (module.size(page + (found - 1) * entryBytes) === starts.from) found--;
      }
      read(content, page, found, entries);
      return isCut;
    });
  }
  return entries;
}

/** Calls a function like dynsa_text_find_last. */
export function lastMatch(
  content: Content,
  options: RangeOptions | undefined,
  find: (from: number, to: number, out: Pointer) => number,
): Range | undefined {
  const { from, to } = optionsArgument(options);
  const starts = content.startsIn(from, to);
  const { out } = content.module;
  return statusIs(NOT_FOUND, find(starts.from, starts.to, out))
    ? undefined
    : readMatch(content, out);
}
