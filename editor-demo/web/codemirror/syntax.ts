// What the escapes and dollar signs in the panel's fields mean. They are those of @codemirror/search.
import type { Dynsa, Query } from '../src/index.js';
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

/** Undefined for an empty field. */
export function compile(dynsa: Dynsa, query: SearchQuery): Query | undefined {
  if (!query.search) return undefined;
  return dynsa.query(query.regexp ? query.search : unescape(query, query.search), {
    ignoreCase: !query.caseSensitive,
    wholeWord: query.wholeWord,
    loose: query.loose && !query.regexp,
    regex: query.regexp,
  });
}

export function namesGroups(query: SearchQuery): boolean {
  return query.regexp && /\$\d/.test(query.replace);
}

/** The replacement for one match. `group` reads the groups numbered below `count`. */
export function expand(
  query: SearchQuery,
  count: number,
  group: (number: number) => string,
): string {
  const template = unescape(query, query.replace);
  if (!query.regexp) return template;
  return template.replace(/\$([$&]|\d+)/g, (whole, name: string) => {
    if (name === '$') return '$';
    if (name === '&') return group(0);
    for (let digits = name.length; digits > 0; digits--) {
      const number = Number(name.slice(0, digits));
      if (number > 0 && number < count) return group(number) + name.slice(digits);
    }
    return whole;
  });
}
