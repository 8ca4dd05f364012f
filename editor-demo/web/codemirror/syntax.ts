// What the escapes and dollar signs in the panel's fields mean. They are those of @codemirror/search.
import type { PatternOptions } from '../patterns/index.js';
import type { SearchQuery } from './state.js';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

export function unescape(query: SearchQuery, field: string): string {
  return query.literal
    ? field
    : field.replace(/\\([nrt\\])/g, (_, letter: string) => ESCAPES[letter] ?? letter);
}

/** What to put in the search field, for it to find this text. */
export function escape(query: SearchQuery, text: string): string {
  if (query.literal && !query.regexp) return text;
  return text
    .replace(query.regexp ? /[\\^$.*+?()[\]{}|]/g : /\\(?=[nrt\\\n])/g, '\\$&')
    .replaceAll('\n', '\\n');
}

export function typedPattern(query: SearchQuery): string {
  return query.regexp ? query.search : unescape(query, query.search);
}

export function patternOptions(
  { caseSensitive, wholeWord, loose, typos, regexp }: SearchQuery,
  wordChars: string,
): PatternOptions {
  return { ignoreCase: !caseSensitive, wholeWord, loose, typos, regexp, wordChars };
}

export function namesGroups(query: SearchQuery): boolean {
  return query.regexp && /\$[\d<]/.test(query.replace);
}

/** A match of small letters or of several capitals makes the replacement so too. Any other gives it the case of its first letter. */
function inCaseOf(matched: string, replacement: string): string {
  const capitals = matched.match(/\p{Lu}/gu)?.length ?? 0;
  const hasSmall = /\p{Ll}/u.test(matched);
  if (!capitals) return hasSmall ? replacement.toLowerCase() : replacement;
  if (capitals > 1 && !hasSmall) return replacement.toUpperCase();
  const startsSmall = /^\P{Lu}*?\p{Ll}/u.test(matched);
  return replacement.replace(/\p{L}/u, (first) =>
    startsSmall ? first.toLowerCase() : first.toUpperCase(),
  );
}

function expandGroups(template: string, matched: string, groups: RegExpExecArray | null): string {
  return template.replace(/\$([$&]|\d+|<[^>]*>)/g, (whole, name: string) => {
    if (name === '$') return '$';
    if (name === '&') return matched;
    if (name.startsWith('<'))
      return groups?.groups ? (groups.groups[name.slice(1, -1)] ?? '') : whole;
    for (let digits = name.length; digits > 0; digits--) {
      const number = Number(name.slice(0, digits));
      if (groups && number > 0 && number < groups.length)
        return (groups[number] ?? '') + name.slice(digits);
    }
    return whole;
  });
}

/** The replacement for one match. Its groups are needed only if the query names some. */
export function expand(
  query: SearchQuery,
  matched: string,
  groups: RegExpExecArray | null,
): string {
  const template = unescape(query, query.replace);
  const replacement = query.regexp ? expandGroups(template, matched, groups) : template;
  return query.keepCase ? inCaseOf(matched, replacement) : replacement;
}
