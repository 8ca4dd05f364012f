// Random edits of a text and of a JavaScript string, which must stay equal.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { load } from 'dynsa';

import { randomFrom, seed } from './random.js';

const PARTS = [
  'a',
  'b',
  'A',
  'ab',
  ' ',
  '\r',
  '\n',
  '\r\n',
  'é',
  'É',
  '€',
  '😀',
  '\ud83d',
  '\ude00',
  '\udc00',
  '\ufffd',
  '\ufeff',
  '\0',
];

const dynsa = await load();
console.log(`seed ${seed}`);

/** With the flag `u`, a RegExp matches whole code points, and a lone surrogate only itself. */
function naiveMatches(string, pattern, ignoreCase) {
  const escaped = [...pattern].map((point) => `\\u{${point.codePointAt(0).toString(16)}}`).join('');
  const all = pattern ? [...string.matchAll(new RegExp(escaped, ignoreCase ? 'giu' : 'gu'))] : [];
  return all.map((match) => ({ from: match.index, to: match.index + match[0].length }));
}

function naiveCompletions(string, prefix) {
  const counts = new Map();
  for (const word of string.match(/[\p{L}\p{M}\p{N}\p{Pc}]+/gu) ?? [])
    if (word.startsWith(prefix) && word !== prefix && Buffer.byteLength(word) < 128)
      counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts]
    .map(([word, count]) => ({ word, count }))
    .sort((a, b) => b.count - a.count || Buffer.compare(Buffer.from(a.word), Buffer.from(b.word)));
}

function play(random, parts, firstParts, steps) {
  const stringOf = (count) =>
    Array.from({ length: count }, () => parts[random(parts.length)]).join('');
  const options = { stride: 1 + random(8), words: random(2) === 0 };
  let string = stringOf(firstParts);
  let text = dynsa.text(string, options);
  const pattern = stringOf(1 + random(2));
  const ignoreCase = random(2) === 0;
  const query = dynsa.query(pattern, { ignoreCase });
  let search = text.search(query);
  const rangeOf = (most) => {
    const from = random(string.length + 1);
    return [from, from + random(Math.min(most, string.length - from) + 1)];
  };
  const edit = (method) => {
    const [from, to] = rangeOf(random(8) ? 3 : 60);
    const insert = stringOf(random(random(8) ? 3 : 40));
    text[method](from, to, insert);
    string = string.slice(0, from) + insert + string.slice(to);
  };
  const reopen = () => {
    const bytes = text.save({ index: random(2) === 0 });
    text.free();
    text = dynsa.open(bytes, options);
    search = text.search(query);
  };
  const others = [
    () => edit('update'),
    () => text.commit(),
    () => text.commitOrCheckout(),
    () => text.index(random(2) ? 0 : Infinity),
    () =>
      assert.deepEqual(text.complete('a', { limit: 5 }), naiveCompletions(string, 'a').slice(0, 5)),
    () => (random(4) ? reopen() : text.forget()),
  ];

  for (let step = 0; step < steps; step++) {
    if (random(3)) edit('replace');
    else others[random(others.length)]();
    assert.equal(text.length, string.length);
    assert.equal(text.slice(), string);
    const [from, to] = rangeOf(Infinity);
    const limit = random(5);
    const all = naiveMatches(string, pattern, ignoreCase);
    const within = all.filter((match) => match.from >= from && match.from < to);
    assert.equal(text.slice(from, to), string.slice(from, to));
    assert.deepEqual(text.find(query), all);
    assert.equal(text.count(query, from, to), within.length);
    assert.equal(search.advance(), false);
    assert.equal(search.count(from, to), within.length);
    for (const finder of [
      search,
      { find: text.find.bind(text, query), findLast: text.findLast.bind(text, query) },
    ]) {
      assert.deepEqual(finder.find({ from, to, limit }), within.slice(0, limit));
      assert.deepEqual(finder.findLast({ from, to }), within.at(-1));
    }
  }
  text.index();
  const { indexedBytes } = text.statistics();
  text.free();
  query.free();
  return indexedBytes;
}

test('a text equals the string that the same edits give', () => {
  const random = randomFrom(seed);
  for (let round = 0; round < 150; round++) play(random, PARTS, random(30), 150);
});

test('so does one that is ASCII at times', () => {
  const random = randomFrom(seed);
  for (let round = 0; round < 100; round++)
    play(random, [...'aaabbb   \r\n', '😀'], random(10), 100);
});

test('so does a long one, with an index and pages of matches', () => {
  const random = randomFrom(seed);
  for (let round = 0; round < 6; round++) assert.ok(play(random, PARTS, 100_000, 12) > 100_000);
});

test('history has each passage that was cut, with its lone surrogates', () => {
  const random = randomFrom(seed);
  const passages = Array.from(
    { length: 200 },
    (_, i) =>
      `<passage ${i}:${Array.from({ length: random(9) }, () => PARTS[random(PARTS.length)])
        .join('')
        .replace(/\s/g, '')}>\r\n`,
  );
  const text = dynsa.text(passages.join(''));
  const lost = [];
  while (passages.length) {
    const index = random(passages.length);
    const from = passages.slice(0, index).join('').length;
    lost.unshift({ version: lost.length, passage: passages.splice(index, 1)[0] });
    text.replace(from, from + lost[0].passage.length, '');
    text.commitAt(lost.length * 86_400_000); // a day apart, so that no two are one erasure
    if (random(10) === 0) text.index();
  }
  for (const pattern of [':', 'a', '😀', '\r\n', '\ud83d']) {
    const found = text.findHistory(dynsa.query(pattern));
    assert.deepEqual(
      found.map(({ version, passage }) => ({ version, passage })),
      lost.filter(({ passage }) => naiveMatches(passage, pattern, false).length),
    );
  }
  const all = text.searchHistory();
  all.advance();
  assert.deepEqual(
    all.next().map((passage) => passage.read()),
    lost.map(({ passage }) => passage),
  );
});
