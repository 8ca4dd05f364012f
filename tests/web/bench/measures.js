// The measures that run both in Node and in a browser. Each row is [name, ours, theirs, peer], in ms.
import { SearchCursor } from '@codemirror/search';
import { Text } from '@codemirror/state';
import { load } from 'dynsa';

import { randomFrom } from '../random.js';

/** Six have something rare, and four have not. On ASCII text, each means the same to both engines. */
const PATTERNS = [
  'colou?r\\w*',
  '\\b(?:cat|dog|horse)s?\\b',
  '^ +Note:',
  'th.{1,5}ght',
  '\\d{4}-\\d+',
  '"[^"\\n]*"',
  '\\w+ing\\b',
  '[aeiou]{3}',
  '[A-Z][a-z]+ [A-Z][a-z]+',
  '\\b(\\w+) \\1\\b',
];

const WORDS = 25;
const KEYS = 301;

/** The time of a call, and its result. */
export function time(call) {
  const start = performance.now();
  const result = call();
  return [performance.now() - start, result];
}

function countByIndexOf(string, word) {
  let count = 0;
  for (let at = string.indexOf(word); at >= 0; at = string.indexOf(word, at + word.length)) count++;
  return count;
}

function countByRegExp(string, regex) {
  let count = 0;
  while (regex.test(string)) count++;
  return count;
}

export function countByCursor(doc, word) {
  let count = 0;
  for (
    const cursor = new SearchCursor(doc, word, 0, doc.length, (part) => part.toLowerCase());
    !cursor.next().done;
  )
    count++;
  return count;
}

/** The mean times of two ways to count each pattern, which must agree. */
function compare(patterns, ours, theirs) {
  const sums = [0, 0];
  for (const pattern of patterns) {
    const [own, peer] = [time(() => ours(pattern)), time(() => theirs(pattern))];
    if (own[1] !== peer[1])
      throw new Error(`${pattern}: ${own[1]} matches, and the peer has ${peer[1]}`);
    sums[0] += own[0] / patterns.length;
    sums[1] += peer[0] / patterns.length;
  }
  return sums;
}

/**
 * The time of a new search with its first key, in which it reads the whole text once, and the mean
 * of the later keys. A key is an edit, catching up, and k and n, at a new place each 30 keys.
 */
function timeKeys(text, query, random) {
  const type = (search, at, letter) => {
    text.replace(at, at, letter);
    search.advance();
    search.count(0, at + 1);
    search.count();
  };
  const [first, search] = time(() => {
    const made = text.search(query);
    made.advance();
    type(made, 0, ' ');
    return made;
  });
  const [total] = time(() => {
    for (let key = 0, at = 0; key < KEYS; key++, at++) {
      if (key % 30 === 0) at = random(text.length);
      type(search, at, 'the other '[key % 10]);
    }
  });
  if (search.count() !== text.count(query)) throw new Error('the live count is wrong');
  return [first, total / KEYS];
}

/** Listing a frequent word of a Russian text, where offsets in bytes are not those of the string. Each time is a median. */
export async function measureRussian(world) {
  const string = world
    .split('\n')
    .filter((line) => /\p{Script=Cyrillic}/u.test(line))
    .join('\n');
  const dynsa = await load();
  const text = dynsa.text(string);
  const counts = Array.from('аеиклмнопрстуя').map((part) => [
    Math.abs(countByIndexOf(string, part) - 45_000),
    part,
  ]);
  const [[, word]] = counts.sort((a, b) => a[0] - b[0]);
  const runs = Array.from({ length: 21 }, () =>
    compare(
      [word],
      () => text.find(dynsa.query(word)).length,
      () =>
        Array.from(string.matchAll(new RegExp(word, 'g')), (match) => ({
          from: match.index,
          to: match.index + match[0].length,
        })).length,
    ),
  );
  const median = (column) => runs.map((run) => run[column]).sort((a, b) => a - b)[10];
  return [
    [`find ${countByIndexOf(string, word)} matches in Russian`, median(0), median(1), 'matchAll'],
  ];
}

export async function measure(string) {
  const dynsa = await load();
  const text = dynsa.text(string);
  const random = randomFrom(1);
  const count = (options) => (pattern) => text.count(dynsa.query(pattern, options));
  const words = Array.from(
    { length: WORDS },
    () => / ([a-z]{3,}) /.exec(string.slice(random(string.length - 1e5)))[1],
  );
  const rows = [
    [
      'a count with no index',
      ...compare(words, count({}), (word) => countByIndexOf(string, word)),
      'indexOf',
    ],
    [
      'the same, ignoring case',
      ...compare(words, count({ ignoreCase: true }), (word) =>
        countByRegExp(string, new RegExp(word, 'gi')),
      ),
      'RegExp',
    ],
  ];
  const regexes = PATTERNS.map((pattern) => [
    `  ${pattern}`,
    ...compare([pattern], count({ regex: true }), () =>
      countByRegExp(string, new RegExp(pattern, 'gm')),
    ),
    'RegExp',
  ]);
  const geometricMean = (column) =>
    Math.exp(regexes.reduce((sum, row) => sum + Math.log(row[column]), 0) / regexes.length);
  rows.push(
    ['a regular expression with no index', geometricMean(1), geometricMean(2), 'RegExp'],
    ...regexes,
  );

  text.index();
  const [first, key] = timeKeys(text, dynsa.query('the', { ignoreCase: true }), random);
  const doc = Text.of(string.split('\n'));
  const [pass] = time(() => countByRegExp(string, /the/gi));
  rows.push(
    ['a new search and its first key', first, pass, 'RegExp'],
    ['one key, then k and n', key, pass, 'RegExp'],
    ['the same', key, time(() => countByCursor(doc, 'the'))[0], 'SearchCursor'],
  );
  return rows;
}
