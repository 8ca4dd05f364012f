// Searches by a RegExp, for what the library cannot match as JavaScript does. They read the whole text
// again after each edit.
import {
  DynsaError,
  type FindOptions,
  type Range,
  type RangeOptions,
  type Search,
} from '../src/index.js';
import { Text } from '../src/text.js';

export type LiveSearch = Pick<Search, 'advance' | 'count' | 'find' | 'findLast' | 'free'>;

export interface Matching {
  /** With the flag g. */
  readonly regExp: RegExp;
  /** Otherwise each line is searched alone. */
  readonly spansLines: boolean;
  /** The RegExp sees LF in place of each CRLF. */
  readonly anyNewline: boolean;
}

/** Lines are read in parts of at least so many units. */
const PART = 1 << 16;

/** As DYNSA_STEP_PAST_EMPTY. A RegExp may also try the middle of a surrogate pair, which is no place in a text. */
function* execAll(regExp: RegExp, string: string): Generator<Range> {
  for (let at = 0, last = -1; at <= string.length;) {
    regExp.lastIndex = at;
    const match = regExp.exec(string);
    if (!match) return;
    const [from, to] = [match.index, match.index + match[0].length];
    const splitsPair = (string.codePointAt(from - 1) ?? 0) > 0xffff;
    if (!splitsPair && (from < to || from !== last)) yield { from, to };
    last = to;
    at = from < to ? to : to + ((string.codePointAt(to) ?? 0) > 0xffff ? 2 : 1);
  }
}

function* spanningMatches({ regExp, anyNewline }: Matching, string: string): Generator<Range> {
  // Each CRLF before an offset, in the order of the offsets, moves it on by one.
  let passed = 0;
  let next = anyNewline ? string.indexOf('\r\n') : -1;
  const original = (offset: number): number => {
    for (; next >= 0 && next < offset + passed; passed++) next = string.indexOf('\r\n', next + 2);
    return offset + passed;
  };
  for (const { from, to } of execAll(regExp, next < 0 ? string : string.replaceAll('\r\n', '\n')))
    yield { from: original(from), to: original(to) };
}

/** The matches in some whole lines. It also yields nothing now and then, so that a caller can pause. */
function* matchesIn(matching: Matching, string: string): Generator<Range | undefined> {
  if (matching.spansLines) {
    yield* spanningMatches(matching, string);
    return;
  }
  let start = 0;
  for (const line of string.split('\n')) {
    const bare = matching.anyNewline && line.endsWith('\r') ? line.slice(0, -1) : line;
    for (const { from, to } of execAll(matching.regExp, bare))
      yield { from: start + from, to: start + to };
    start += line.length + 1;
    yield undefined;
  }
}

export class SearchByRegExp implements LiveSearch {
  #starts: number[] = [];
  #ends: number[] = [];
  #revision: number | undefined;
  #work: Generator<undefined> | undefined;
  #isFreed = false;

  constructor(
    private readonly text: Text,
    private readonly matching: Matching,
  ) {}

  *#scan(): Generator<undefined> {
    const { text, matching } = this;
    for (let start = 0, size = matching.spansLines ? Infinity : PART; start <= text.length;) {
      const part = text.slice(start, Math.min(start + size, text.length));
      const length = start + size >= text.length ? part.length : part.lastIndexOf('\n');
      size = length < 0 ? 2 * size : PART;
      if (length < 0) continue;
      for (const match of matchesIn(matching, part.slice(0, length))) {
        if (match) {
          this.#starts.push(start + match.from);
          this.#ends.push(start + match.to);
        }
        yield;
      }
      start += length + 1;
    }
  }

  advance(milliseconds = Infinity): boolean {
    const STEPS_PER_LOOK = 32;
    const deadline = performance.now() + milliseconds;
    const { revision } = Text.contentOf(this.text);
    if (this.#isFreed) throw new DynsaError('freed', 'the object was freed');
    if (revision !== this.#revision)
      [this.#revision, this.#starts, this.#ends, this.#work] = [revision, [], [], this.#scan()];
    for (let steps = 1; this.#work; steps++) {
      if (this.#work.next().done) this.#work = undefined;
      else if (steps % STEPS_PER_LOOK === 0 && performance.now() >= deadline) return true;
    }
    return false;
  }

  /** How many matches start before an offset. */
  #rank(offset: number): number {
    let low = 0;
    for (let high = this.#starts.length; low < high;) {
      const middle = (low + high) >>> 1;
      if ((this.#starts[middle] ?? 0) < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #ranked(first: number, end: number): Range[] {
    return this.#starts
      .slice(first, end)
      .map((from, i) => ({ from, to: this.#ends[first + i] ?? from }));
  }

  count(from = 0, to = Infinity): number {
    return this.#rank(to) - this.#rank(from);
  }

  find({ from = 0, to = Infinity, limit = Infinity }: FindOptions = {}): Range[] {
    const first = this.#rank(from);
    return this.#ranked(first, Math.min(this.#rank(to), first + limit));
  }

  findLast({ from = 0, to = Infinity }: RangeOptions = {}): Range | undefined {
    const end = this.#rank(to);
    return this.#ranked(Math.max(this.#rank(from), end - 1), end)[0];
  }

  free(): void {
    this.#isFreed = true;
  }
}

/** The first match in some whole lines. */
export function firstMatch(matching: Matching, string: string): Range | undefined {
  for (const match of matchesIn(matching, string)) if (match) return match;
  return undefined;
}
