// The package's calls, errors and lifetimes, in Node.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

import { DynsaError, load, TEXT_LIMIT } from 'dynsa';

const dynsa = await load();
const failsWith = (code) => (error) => error instanceof DynsaError && error.code === code;
const matched = (text, query) => text.find(query).map(({ from, to }) => text.slice(from, to));

test('the tarball has types and licences, and no install script', () => {
  const manifest = JSON.parse(readFileSync('node_modules/dynsa/package.json'));
  const licences = readFileSync('node_modules/dynsa/THIRD-PARTY-LICENSES.txt', 'utf8');
  assert.equal(manifest.scripts, undefined);
  assert.deepEqual(Object.keys(manifest.dependencies), ['@eslint-community/regexpp']);
  assert.match(manifest.version, /^0\.[1-9]/);
  assert.ok(readdirSync('node_modules/dynsa').includes('LICENSE'));
  for (const entry of ['.', './codemirror'])
    assert.match(
      readFileSync(`node_modules/dynsa/${manifest.exports[entry].types}`, 'utf8'),
      /export/,
    );
  for (const holder of [
    'Public Software Group',
    'University of Cambridge',
    'Yann Collet',
    'Rich Felker',
    'Emscripten Authors',
  ])
    assert.match(licences, new RegExp(holder, 'i'));
});

test("the README's first example prints what it says", () => {
  const example = /```js\n(.*?)```/s.exec(readFileSync('node_modules/dynsa/README.md', 'utf8'))[1];
  const said = [...example.matchAll(/^console\.log.*\/\/ (.*)$/gm)].map((match) => `${match[1]}\n`);
  assert.equal(
    execFileSync(process.execPath, ['--input-type=module'], { input: example, encoding: 'utf8' }),
    said.join(''),
  );
});

test('each option of a query has its effect', () => {
  const text = dynsa.text('Café cafe cafés\r\nCAFE');
  assert.deepEqual(matched(text, dynsa.query('cafe')), ['cafe']);
  assert.deepEqual(matched(text, dynsa.query('cafe', { ignoreCase: true })), ['cafe', 'CAFE']);
  assert.deepEqual(matched(text, dynsa.query('cafe', { loose: true })), ['cafe', 'café']);
  assert.deepEqual(matched(text, dynsa.query('café', { ignoreCase: true, wholeWord: true })), [
    'Café',
  ]);
  assert.deepEqual(matched(text, dynsa.query('s\nC', { anyNewline: true })), ['s\r\nC']);
  assert.deepEqual(matched(text, dynsa.query('\\w+$', { regex: true })), ['cafés', 'CAFE']);
});

test('groups and empty matches have the offsets of the string, on every page', () => {
  const string = '😀x=1 é=-2 '.repeat(5000);
  const text = dynsa.text(string);
  for (const pattern of ['([xé])=(-)?(\\d)', 'x*']) {
    const expected = [...string.matchAll(new RegExp(pattern, 'dgu'))].map(({ indices }) =>
      [...indices].map((ends) => ends && { from: ends[0], to: ends[1] }),
    );
    assert.deepEqual(
      text.findGroups(dynsa.query(pattern, { regex: true })).map(({ groups }) => groups),
      expected,
    );
  }
  assert.equal(text.find(dynsa.query('|x', { regex: true })).length, [...string].length + 1 + 5000);
});

test('a passage with many matches is found once, with its date and an excerpt', () => {
  const before = Date.now();
  const text = dynsa.text(`keep ${'é needle '.repeat(100_000)}keep`);
  text.replace(5, text.length - 4, '');
  const [found, ...others] = text.findHistory(dynsa.query('needle'));
  assert.deepEqual([found.version, found.passage.length, others], [0, 900_000, []]);
  assert.ok(found.time >= before - 1 && found.time <= Date.now() + 1);
  const search = text.searchHistory(dynsa.query('needle'));
  search.advance();
  assert.deepEqual(search.next()[0].excerpt(2, 8), {
    before: ' ',
    match: 'needle',
    after: ' é',
    cutBefore: true,
    cutAfter: true,
  });
});

test('a passage knows its line, its place and its surroundings, in units of a string', () => {
  const text = dynsa.text('😀 top\n\n  é old words\nend\n');
  text.update(0, text.length, '😀😀 top\n\n  é new words\nend\n');
  const search = text.searchHistory(dynsa.query('words'), dynsa.query('old'));
  search.advance();
  const [passage] = search.next();
  const { before, match } = passage.matchingLine();
  assert.deepEqual([before, match], ['é old ', 'words']);
  const old = passage.surroundings();
  assert.equal(old.text.slice(old.passage.from, old.passage.to), passage.read());
  assert.deepEqual([old.text.slice(old.match, old.match + 5), passage.line], ['words', 2]);
  assert.deepEqual(
    old.changes.map(({ from, to }) => old.text.slice(from, to)),
    ['old'],
  );
  const { from, to } = passage.place();
  text.replace(from, to, passage.read());
  assert.equal(text.slice(), '😀😀 top\n\n  é old words\nend\n');
});

test("the host's undo does not make history gain a passage again and again", () => {
  const text = dynsa.text('one two');
  for (let round = 0; round < 5; round++) {
    text.replace(3, 7, '');
    text.commit();
    text.replace(3, 3, ' two');
    assert.equal(text.commitOrCheckout(), 0);
  }
  assert.deepEqual(text.findHistory(dynsa.query('two')), []);
});

test('an imported step has the time that it is given, also once it is saved', () => {
  const text = dynsa.text('one');
  const time = Date.UTC(2020, 1, 29, 12, 0, 0, 7);
  text.replace(3, 3, ' two');
  assert.equal(text.commitAt(time), 1);
  text.replace(3, 7, '');
  assert.throws(() => text.commitAt(NaN), RangeError);
  text.commitAt(time + 1);
  const opened = dynsa.open(text.save());
  assert.deepEqual(opened.findHistory(dynsa.query('two')), [
    { version: 1, time: time + 1, passage: ' two' },
  ]);
});

test('an edit beside a surrogate pair deletes nothing', () => {
  const text = dynsa.text('😀😀');
  text.replace(2, 2, 'x');
  assert.deepEqual(text.findHistory(dynsa.query('😀')), []);
});

test('forgotten text is in no later save', () => {
  const text = dynsa.text(`${'filler '.repeat(20_000)}hunter2`);
  text.index();
  text.replace(text.length - 7, text.length, '');
  assert.ok(Buffer.from(text.save()).includes('hunter2'));
  text.forget();
  assert.ok(!Buffer.from(text.save()).includes('hunter2'));
});

test('a file that the C library saved opens', () => {
  const text = dynsa.open(
    readFileSync(`${process.env.ROOT}/tests/text/manifest/format-1/text.dynsa`),
  );
  assert.equal(text.slice().length, text.length);
  assert.ok(text.statistics().versions > 1);
});

test('damaged bytes are refused', () => {
  const bytes = dynsa.text('some text to be damaged').save();
  assert.throws(() => dynsa.open(bytes.subarray(0, bytes.length - 9)), failsWith('format'));
  assert.throws(() => dynsa.open(new Uint8Array(0)), failsWith('format'));
  bytes[Buffer.from(bytes).indexOf('damaged')] ^= 1;
  assert.throws(() => dynsa.open(bytes), failsWith('format'));
});

test('a bad argument throws, and changes nothing', async () => {
  const text = dynsa.text('abc');
  const query = dynsa.query('b');
  const foreign = (await load()).query('b');
  const ranges = [
    [-1, 1],
    [2, 1],
    [0, 4],
    [0.5, 1],
    [NaN, 1],
    [0, 2 ** 32 + 1],
  ];
  for (const [from, to] of ranges) {
    assert.throws(() => text.replace(from, to, 'x'), RangeError);
    assert.throws(() => text.slice(from, to), RangeError);
    assert.throws(() => text.count(query, from, to), RangeError);
    assert.throws(() => text.find(query, { from, to }), RangeError);
  }
  for (const call of [
    () => text.index(-1),
    () => text.find(query, { limit: -1 }),
    () => dynsa.text('', { stride: 9 }),
  ])
    assert.throws(call, RangeError);
  const mistyped = [
    () => text.replace('0', 1, 'x'),
    () => text.replace(0, 1, null),
    () => text.count('b'),
    () => text.count(foreign),
    () => text.search(text),
    () => text.findHistory(),
    () => text.find(query, 3),
    () => text.complete(1),
    () => dynsa.text(5),
    () => dynsa.query(/b/),
    () => dynsa.query('b', { regex: true, loose: true }),
    () => dynsa.open('abc'),
  ];
  for (const call of mistyped) assert.throws(call, TypeError);
  assert.throws(() => dynsa.query('😀é(', { regex: true }), {
    code: 'pattern',
    offset: 4,
    message: /parenthesis/,
  });
  assert.equal(text.slice(), 'abc');
});

test('a freed object throws, and so does a search of it', () => {
  const [text, other] = [dynsa.text('abc'), dynsa.text('abc')];
  const [query, kept] = [dynsa.query('b'), dynsa.query('b')];
  const searches = [
    text.search(kept),
    text.searchHistory(),
    other.search(query),
    other.searchHistory(query),
  ];
  text.free();
  text.free();
  query.free();
  const calls = [
    () => text.length,
    () => text.slice(0, 0),
    () => text.replace(0, 0, 'x'),
    () => text.save(),
    () => other.count(query),
  ];
  for (const call of [...calls, ...searches.map((search) => () => search.advance())])
    assert.throws(call, failsWith('freed'));
  assert.equal(other.count(kept), 1);
});

test('a runaway pattern is stopped', () => {
  const text = dynsa.text(`${'a'.repeat(60)}!`.repeat(100));
  const query = dynsa.query('(a+)+\\d?$', { regex: true });
  assert.throws(() => text.count(query), failsWith('limit'));
  assert.throws(() => text.search(query).advance(), failsWith('limit'));
  assert.equal(text.count(dynsa.query('!')), 100);
});

test('a search with work left gives no matches', () => {
  const search = dynsa.text('ab '.repeat(100_000)).search(dynsa.query('\\w+', { regex: true }));
  assert.equal(search.advance(0), true);
  assert.throws(() => search.find(), failsWith('pending'));
  assert.ok(search.count() < 100_000);
  assert.equal(search.advance(), false);
  assert.equal(search.count(), 100_000);
});

test('running out of memory throws, and loses nothing', async () => {
  const small = await load({ memoryLimit: 16 << 20 });
  const part = 'é😀\ud83d word '.repeat(30_000);
  const text = small.text('start', { stride: 1 });
  const query = small.query('word');
  let parts = 0;
  assert.throws(() => {
    for (; ; parts++) text.replace(5, 5, part);
  }, failsWith('memory'));
  assert.throws(() => text.index(), failsWith('memory'));
  assert.throws(() => small.text(part.repeat(9)), failsWith('memory'));
  assert.equal(text.length, 5 + parts * part.length);
  assert.equal(text.count(query), parts * 30_000);
  assert.equal(text.slice(text.length - 1000), part.slice(-1000));
});

test('a text past the limit is refused', () => {
  assert.throws(() => dynsa.text('€'.repeat(Math.ceil((TEXT_LIMIT + 1) / 3))), failsWith('limit'));
});

test('objects that are dropped unfreed are reclaimed, but not those that a search needs', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const small = await load({ memoryLimit: 16 << 20 });
  const search = small.text('one two one').search(small.query('one'));
  const string = 'x'.repeat(2 << 20);
  for (let made = 0, tries = 0; made < 40; tries++) {
    assert.ok(tries < 1000, 'the memory does not come back');
    try {
      small.text(string).search(small.query('x'));
      made++;
    } catch (error) {
      assert.ok(failsWith('memory')(error));
      collect();
      await new Promise(setImmediate);
    }
  }
  search.advance();
  assert.equal(search.count(), 2);
});
