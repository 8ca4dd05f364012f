// The commands on matches. Each asks the plugin for them, and so may finish after it has returned.
import {
  type ChangeSpec,
  EditorSelection,
  type EditorState,
  type SelectionRange,
  type StateEffect,
} from '@codemirror/state';
import { type Command, EditorView } from '@codemirror/view';

import type { MatchWithGroups, Range } from '../src/index.js';
import type { Finder, Matches } from './finder.js';
import type { Job } from './idle.js';
import { openSearchPanel, selectSearchField } from './opening.js';
import { searchPlugin } from './plugin.js';
import { getSearchQuery, searchConfig } from './state.js';
import { expand, namesGroups } from './syntax.js';

/** As in @codemirror/search: more cursors than this would make typing slow. */
export const MOST_SELECTED = 1000;

/** Replacing all lists so many matches between two pauses. */
const MATCHES_PER_STEP = 2000;

type Run<Result> = (view: EditorView, matches: Matches, finder: Finder) => Result;

/** A command whose work can pause. With an empty query it opens the panel instead. */
function inSteps(run: Run<Job>): Command {
  return (view) => {
    if (!getSearchQuery(view.state).search) return openSearchPanel(view);
    view.plugin(searchPlugin)?.request(function* (finder) {
      if (finder.matches) yield* run(view, finder.matches, finder);
    });
    return true;
  };
}

function onMatches(run: Run<void>): Command {
  return inSteps(function* (...parameters) {
    yield;
    run(...parameters);
  });
}

function isSame(a: Range, b: Range): boolean {
  return a.from === b.from && a.to === b.to;
}

/** The first match after a range, or else the first of all. */
function matchAfter(matches: Matches, range: Range): Range | undefined {
  return (
    matches.find({ from: range.to, limit: 2 }).find((match) => !isSame(match, range)) ??
    matches.find({ limit: 1 })[0]
  );
}

/** Scrolls to a match, and has a screen reader say what is around it. */
function revealEffects(
  view: EditorView,
  state: EditorState,
  { from, to }: Range,
): StateEffect<unknown>[] {
  const CONTEXT = 30;
  const { scrollToMatch = (range: SelectionRange) => EditorView.scrollIntoView(range) } =
    state.facet(searchConfig);
  const line = state.doc.lineAt(from);
  const around = state.sliceDoc(
    Math.max(line.from, from - CONTEXT),
    Math.min(line.to, Math.min(to, from + 200) + CONTEXT),
  );
  return [
    scrollToMatch(EditorSelection.range(from, to), view),
    EditorView.announce.of(
      `${state.phrase('current match')}. ${around} ${state.phrase('on line')} ${line.number}.`,
    ),
  ];
}

function goTo(view: EditorView, match: Range | undefined): void {
  if (!match) return;
  view.dispatch({
    selection: { anchor: match.from, head: match.to },
    effects: revealEffects(view, view.state, match),
    userEvent: 'select.search',
  });
  selectSearchField(view);
}

export const findNext = onMatches((view, matches) => {
  goTo(view, matchAfter(matches, view.state.selection.main));
});

export const findPrevious = onMatches((view, matches) => {
  goTo(view, matches.findLast({ to: view.state.selection.main.from }) ?? matches.findLast());
});

/** Selects all matches, unless there are more than a thousand. */
export const selectMatches = onMatches((view, matches) => {
  const all = matches.find({ limit: MOST_SELECTED + 1 });
  if (!all.length || all.length > MOST_SELECTED) return;
  view.dispatch({
    selection: EditorSelection.create(all.map(({ from, to }) => EditorSelection.range(from, to))),
    userEvent: 'select.search.matches',
  });
});

/** The changes that replace the first matches from an offset on. */
function replacements(
  state: EditorState,
  matches: Matches,
  finder: Finder,
  from: number,
  limit: number,
): (Range & { insert: string })[] {
  const query = getSearchQuery(state);
  const found: MatchWithGroups[] =
    finder.query && namesGroups(query)
      ? finder.text.findGroups(finder.query, { from, limit })
      : matches.find({ from, limit }).map((match) => ({ ...match, groups: [match] }));
  return found.map(({ from, to, groups }) => ({
    from,
    to,
    insert: expand(query, groups.length, (number) => {
      const group = groups[number];
      return group ? state.sliceDoc(group.from, group.to) : '';
    }),
  }));
}

/** Replaces the selection if it is a match, and selects the next one. */
export const replaceNext = onMatches((view, matches, finder) => {
  const { state } = view;
  const { main } = state.selection;
  if (state.readOnly) return;
  const change = replacements(state, matches, finder, main.from, 2).find((match) =>
    isSame(match, main),
  );
  if (!change) {
    goTo(view, matchAfter(matches, { from: -1, to: main.from }));
    return;
  }
  const edit = state.update({ changes: change });
  const after = matchAfter(matches, change);
  const next =
    after && !isSame(after, change)
      ? EditorSelection.range(after.from, after.to).map(edit.changes)
      : undefined;
  const said = state.phrase('replaced match on line $', state.doc.lineAt(change.from).number);
  view.dispatch({
    changes: edit.changes,
    selection: next
      ? { anchor: next.from, head: next.to }
      : { anchor: edit.changes.mapPos(change.to, 1) },
    effects: [
      EditorView.announce.of(`${said}.`),
      ...(next ? revealEffects(view, edit.state, next) : []),
    ],
    userEvent: 'input.replace',
  });
});

export const replaceAll = inSteps(function* (view, matches, finder) {
  const { state } = view;
  const changes: ChangeSpec[] = [];
  if (state.readOnly) return;
  for (let from = 0; ; yield) {
    const page = replacements(state, matches, finder, from, MATCHES_PER_STEP);
    // Two matches can start at one offset, so the next page takes all of those of the last one.
    from = page[MATCHES_PER_STEP - 1]?.from ?? Infinity;
    changes.push(...page.filter((change) => change.from < from));
    if (from === Infinity) break;
  }
  if (!changes.length) return;
  view.dispatch({
    changes,
    effects: EditorView.announce.of(`${state.phrase('replaced $ matches', changes.length)}.`),
    userEvent: 'input.replace.all',
  });
});

/** Erases what was deleted so far, also from the storage. False while the document is being copied. */
export const forgetHistory: Command = (view) => view.plugin(searchPlugin)?.forget() ?? false;
