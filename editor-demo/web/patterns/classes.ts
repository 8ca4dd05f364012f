// JavaScript's classes of characters, in PCRE2's syntax.
import type { AST } from '@eslint-community/regexpp';

const WORD = '0-9A-Z_a-z';
const SPACES = String.raw`\t-\r\x{20}\x{a0}\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`;
const MEMBERS = { digit: '0-9', space: SPACES, word: WORD };

export const WORD_CLASS = `[${WORD}]`;

export function characterSource(code: number): string {
  if (code === 10 || code === 13) return code === 10 ? '\\n' : '\\r'; // which the library knows for line breaks
  const character = String.fromCodePoint(code);
  return code > 0xff || /\w/.test(character) ? character : `\\x{${code.toString(16)}}`;
}

export function isSurrogate(code: number): boolean {
  return code >= 0xd800 && code < 0xe000;
}

/** Two strings of all code points in their order: those before the surrogates, and those after. */
let allCharacters: string[] | undefined;

function stringOfRange(first: number, end: number): string {
  const parts: string[] = [];
  for (let at = first; at < end; at += 2048)
    parts.push(String.fromCodePoint(...Array.from({ length: 2048 }, (_, i) => at + i)));
  return parts.join('');
}

const listed = new Map<string, string>();

/** Asks JavaScript for all members of a class. That is exact for any property and case, and takes some milliseconds. */
function listMembers(runs: RegExp): string {
  const known = listed.get(String(runs));
  if (known) return known;
  allCharacters ??= [stringOfRange(0, 0xd800), stringOfRange(0xe000, 0x110000)];
  const ranges = allCharacters
    .flatMap((string) => string.match(runs) ?? [])
    .map((run) => {
      const ends = new Set([run.codePointAt(0), Array.from(run.slice(-2)).at(-1)?.codePointAt(0)]);
      return Array.from(ends, (code) => characterSource(code ?? 0)).join('-');
    });
  const source = ranges.length ? `[${ranges.join('')}]` : String.raw`[^\w\W]`;
  listed.set(String(runs), source);
  return source;
}

/** A member of a class in PCRE2's syntax; undefined unless it means the same there, in any case. */
function plainMember(element: AST.CharacterClassElement): string | undefined {
  if (element.type === 'Character')
    return isSurrogate(element.value) ? undefined : characterSource(element.value);
  if (element.type === 'CharacterClassRange') {
    const { min, max } = element;
    return isSurrogate(min.value) || isSurrogate(max.value)
      ? undefined
      : `${characterSource(min.value)}-${characterSource(max.value)}`;
  }
  return element.type === 'CharacterSet' && element.kind !== 'property' && !element.negate
    ? MEMBERS[element.kind]
    : undefined;
}

function plainClass(node: AST.CharacterClass | AST.CharacterSet): string | undefined {
  if (node.type === 'CharacterSet') {
    if (node.kind === 'any') return '.';
    return node.kind === 'property'
      ? undefined
      : `[${node.negate ? '^' : ''}${MEMBERS[node.kind]}]`;
  }
  const members = node.elements.map(plainMember);
  return members.length && !members.includes(undefined)
    ? `[${node.negate ? '^' : ''}${members.join('')}]`
    : undefined;
}

/** `hasAllCases` tells that the source lists each case of its members, and so must be matched with case. */
export function classSource(
  node: AST.CharacterClass | AST.CharacterSet,
  ignoreCase: boolean,
  spansLines: boolean,
): { source: string; hasAllCases: boolean } {
  const flags = ignoreCase ? 'iu' : 'u';
  const dropsBreak = !spansLines && new RegExp(node.raw, flags).test('\n');
  const plain = dropsBreak ? undefined : plainClass(node);
  if (plain) return { source: plain, hasAllCases: false };
  // A run is kept short, since a RegExp may keep a frame for each of its characters.
  const runs = new RegExp(`(?:${dropsBreak ? '(?!\\n)' : ''}${node.raw}){1,65536}`, `g${flags}`);
  return { source: listMembers(runs), hasAllCases: true };
}
