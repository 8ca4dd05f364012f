// The matches that lie inside a range of the document.
import type { Text as Document } from '@codemirror/state';

import type { LiveSearch } from '../patterns/index.js';
import type { Range } from '../src/index.js';

export type Matches = Pick<LiveSearch, 'count' | 'find' | 'findLast'>;

/** An empty match at the range's end is inside, unless a line starts there. */
export function inside(matches: Matches, range: Range, document: Document): Matches {
  const takesEnd = document.lineAt(range.to).from < range.to;
  let end = takesEnd ? range.to + 1 : range.to; // of the starts
  const clamp = (from = 0, to = Infinity): { from: number; to: number | undefined } => {
    const first = Math.min(Math.max(from, range.from), document.length);
    const stop = Math.max(first, Math.min(to, end));
    return { from: first, to: stop > document.length ? undefined : stop };
  };
  // Matches do not overlap, so only the last one can reach past the range.
  const last = matches.findLast(clamp());
  if (last && last.to > range.to) end = last.from;
  return {
    count: (from, to) => matches.count(clamp(from, to).from, clamp(from, to).to),
    find: (options) => matches.find({ ...options, ...clamp(options?.from, options?.to) }),
    findLast: (options) => matches.findLast(clamp(options?.from, options?.to)),
  };
}
