// Finds and replaces through dynsa's panel and through that of @codemirror/search.
import * as theirs from '@codemirror/search';
import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import * as ours from 'dynsa/codemirror';

import { randomFrom } from '../random.js';
import { grammarOf } from './grammar.js';

const SPANS_LINES = /\\[sWDnr]|\n|\r|\[\^/;
const WORD = '[\\p{L}\\p{M}\\p{N}\\p{Pc}$]';

/** The ranges that a RegExp matches, by the README's rules. */
function modelMatches(text, { search, caseSensitive, wholeWord }) {
  const edge = wholeWord ? `(?!(?<=${WORD})${WORD})` : '';
  const regExp = new RegExp(`${edge}(?:${search})${edge}`, caseSensitive ? 'gmu' : 'gimu');
  const ranges = [];
  let start = 0;
  for (const part of SPANS_LINES.test(search) ? [text] : text.split('\n')) {
    for (const { 0: match, index } of part.matchAll(regExp))
      if (
        (match || ranges.at(-1)?.[1] !== start + index) &&
        !(part.codePointAt(index - 1) > 0xffff)
      )
        ranges.push([start + index, start + index + match.length]);
    start += part.length + 1;
  }
  return ranges;
}

/** Which of the differences that the README lists can explain one. */
function listedDifference(text, query) {
  const { search, regexp, wholeWord, caseSensitive } = query;
  if (regexp && wholeWord) return 'a regular expression by word';
  if (
    regexp &&
    SPANS_LINES.test(search) &&
    modelMatches(text, query).some(([from, to]) => from === to)
  )
    return 'empty matches';
  if (
    regexp &&
    Array.from(text.matchAll(new RegExp(search, caseSensitive ? 'gmu' : 'gimu'))).some(
      ({ index }) => text.codePointAt(index - 1) > 0xffff,
    )
  )
    return 'half of a surrogate pair';
  if (!regexp && !caseSensitive && /[σςΣ]/.test(search)) return 'final sigma';
  if (!regexp && wholeWord && /\p{M}/u.test(text)) return 'marks by word';
  return undefined;
}

function editorOf(extension) {
  const words = EditorState.languageData.of(() => [{ wordChars: '$' }]);
  return new EditorView({
    extensions: [extension, words, EditorState.allowMultipleSelections.of(true)],
  });
}

const nextTask = () => new Promise((resolve) => setTimeout(resolve));

function setText(view, text) {
  view.dispatch({
    changes: { from: 0, to: view.state.doc.length, insert: text },
    selection: { anchor: 0 },
  });
}

function theirResult(view, text, query) {
  const spec = new theirs.SearchQuery(query);
  setText(view, text);
  view.dispatch({ effects: theirs.setSearchQuery.of(spec) });
  if (!spec.valid) return { refused: true };
  const ranges = Array.from(spec.getCursor(view.state), ({ from, to }) => [from, to]);
  theirs.replaceAll(view);
  return { count: ranges.length, replaced: view.state.doc.toString() };
}

async function ourResult(view, text, query) {
  setText(view, text);
  view.dispatch({ effects: ours.setSearchQuery.of(query) });
  while (!ours.getSearchStatus(view).counted) await nextTask();
  const { count, error } = ours.getSearchStatus(view);
  if (error) return error.code === 'pattern' ? { refused: true } : { error: error.message };
  ours.replaceAll(view);
  while (ours.getSearchStatus(view).replacing) await nextTask();
  return { count, replaced: view.state.doc.toString() };
}

/** Each match is put in brackets, so that the replaced text shows where all of them were. */
function agreesWithModel(result, text, query) {
  const ranges = modelMatches(text, query);
  const marked = ranges.map(
    ([from, to], i) => `${text.slice(ranges[i - 1]?.[1] ?? 0, from)}«${text.slice(from, to)}»`,
  );
  return (
    result.count === ranges.length &&
    result.replaced?.replace(/¦[^»]*/g, '') ===
      marked.join('') + text.slice(ranges.at(-1)?.[1] ?? 0)
  );
}

/** Gives how many cases were the same, how many differed in each listed way, and the first few others. */
export async function comparePanels(seed, cases) {
  const CASES_PER_EDITOR = 50;
  const random = randomFrom(seed);
  const grammar = grammarOf(random);
  const peer = editorOf(theirs.search());
  const summary = { same: 0, matched: 0, unsetGroups: 0, ranAway: 0, listed: {}, wrong: [] };
  let own;
  for (let done = 0, made = 0; done < cases; made++) {
    // A new editor has seen none of the characters that make it leave PCRE2.
    if (made % CASES_PER_EDITOR === 0 || /[\u2028\ud800-\udfff]/u.test(own.lastText)) {
      own?.destroy();
      own = editorOf(ours.dynsaSearch());
      ours.openSearchPanel(own);
    }
    const regexp = random(4) > 0;
    const query = {
      search: regexp ? grammar.pattern() : grammar.plain(),
      replace: regexp ? '«$&¦$1|$2»' : '«»',
      regexp,
      caseSensitive: random(2) > 0,
      wholeWord: !random(8),
    };
    const text = (own.lastText = grammar.text());
    const expected = theirResult(peer, text, query);
    const actual = await ourResult(own, text, query);
    // CodeMirror writes this for a group that took no part.
    if (expected.replaced?.includes('undefined')) {
      expected.replaced = expected.replaced.replaceAll('undefined', '');
      summary.unsetGroups++;
    }
    const isSame = JSON.stringify(actual) === JSON.stringify(expected);
    const listed = isSame || expected.refused ? undefined : listedDifference(text, query);
    if (isSame && expected.refused) continue;
    done++;
    summary.matched += Number(actual.count > 0);
    if (isSame) summary.same++;
    else if (actual.error?.includes('takes too long')) summary.ranAway++;
    else if (listed && (!regexp || agreesWithModel(actual, text, query)))
      summary.listed[listed] = (summary.listed[listed] ?? 0) + 1;
    else if (summary.wrong.push({ text, query, actual, expected }) === 8) break;
  }
  own.destroy();
  return summary;
}
