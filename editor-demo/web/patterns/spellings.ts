// Plain text, matched as in @codemirror/search: each character counts as its compatibility decomposition.
//
// So a pattern has several spellings. In a text that has "é" and "ﬁ", those of "fié" are
//
//        f     i     e     ´
//     0 --- 1 --- 2 --- 3 --- 4
//      \____ﬁ____/ \____é____/
//
// A match may also begin or end inside a character, which it then covers: "cafe" finds "café". Most
// patterns have one spelling, and are then plain queries. The others become regular expressions.
import { DynsaError } from '../src/index.js';

/** The limit on the regular expression's length. Only a long run such as "....", in a text that has "…", comes near it. */
const LONGEST_SOURCE = 1 << 18;

/** A final sigma counts as any other, as it does to a RegExp. */
function foldCase(string: string, ignoreCase: boolean): string {
  return ignoreCase ? string.toLowerCase().replaceAll('ς', 'σ') : string;
}

/** Two strings are spellings of each other if this makes them equal. */
export function fold(string: string, ignoreCase: boolean): string {
  return foldCase(
    string.replace(/[^\0-\x7f]/gu, (character) => character.normalize('NFKD')),
    ignoreCase,
  );
}

/** Escapes a string for a RegExp with the flag u, inside a class or outside. */
export function escapeAll(string: string): string {
  return string.replace(
    /\W/gu,
    (character) => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`,
  );
}

/** The characters that can stand for a range of the folded pattern, by its start and then by its end. */
type Edges = Map<number, string>[];

function addEdge(edges: Edges, from: number, to: number, character: string): void {
  const ends = (edges[from] ??= new Map<number, string>());
  if (!ends.get(to)?.includes(character)) ends.set(to, (ends.get(to) ?? '') + character);
}

/** Adds an edge for each place at which a character's decomposition agrees with the pattern. */
function addOverlaps(
  edges: Edges,
  folded: string,
  character: string,
  decomposition: string,
): boolean {
  let any = false;
  const add = (from: number, length: number): void => {
    addEdge(edges, from, Math.min(from + length, folded.length), character);
    any = true;
  };
  for (let skipped = 1; skipped < decomposition.length; skipped++)
    if (folded.startsWith(decomposition.slice(skipped, skipped + folded.length)))
      add(0, decomposition.length - skipped);
  const first = decomposition.charAt(0);
  for (let at = folded.indexOf(first); at >= 0; at = folded.indexOf(first, at + 1))
    if (decomposition.startsWith(folded.slice(at, at + decomposition.length)))
      add(at, decomposition.length);
  return any;
}

/** Each path either passes the middle or has one edge across it. That keeps the source from growing exponentially. */
function sourceOf(edges: Edges, length: number): string {
  const known = new Map<number, string | undefined>();
  const widest = edges.reduce(
    (most, ends, from) => Math.max(most, ...Array.from(ends.keys(), (to) => to - from)),
    0,
  );
  const classOf = (characters: string): string =>
    `[${escapeAll(characters)}]`.replace(/^\[(\w|\\u\{\w+\})\]$/, '$1');
  const paths = (from: number, to: number): string | undefined => {
    const key = from * (length + 1) + to;
    if (from === to) return '';
    if (known.has(key)) return known.get(key);
    const middle = (from + to + 1) >> 1;
    const choices: (string | undefined)[][] = [];
    for (let start = Math.max(from, middle - widest); start < middle; start++)
      for (const [end, characters] of edges[start] ?? [])
        if (end >= middle && end <= to)
          choices.push([paths(from, start), classOf(characters), paths(end, to)]);
    const sources = choices
      .filter((parts) => !parts.includes(undefined))
      .map((parts) => parts.join(''));
    const source = sources.length > 1 ? `(?:${sources.join('|')})` : sources[0];
    if (source && source.length > LONGEST_SOURCE)
      throw new DynsaError('limit', 'the pattern is too long');
    known.set(key, source);
    return source;
  };
  return paths(0, length) ?? '(?!)';
}

/** The one spelling of a pattern, or else a regular expression for all of them. */
export type Spellings = { literal: string; source?: undefined } | { source: string };

/** `decompositions` are those of the text's characters. The pattern's own count too, for a text whose past is not known. */
export function spellingsOf(
  pattern: string,
  ignoreCase: boolean,
  decompositions: ReadonlyMap<string, string>,
): Spellings {
  const folded = fold(pattern, ignoreCase);
  const edges: Edges = [];
  const own = Array.from(new Set(pattern + pattern.normalize('NFC')), (each): [string, string] => [
    each,
    each.normalize('NFKD'),
  ]);
  let hasOthers = false;
  for (const [character, decomposition] of [...own, ...decompositions])
    if (
      decomposition !== character &&
      addOverlaps(edges, folded, character, foldCase(decomposition, ignoreCase))
    )
      hasOthers = true;
  if (!hasOthers) return { literal: folded };
  for (const { 0: character, index } of folded.matchAll(/[^]/gu))
    addEdge(edges, index, index + character.length, character);
  return { source: sourceOf(edges, folded.length) };
}
