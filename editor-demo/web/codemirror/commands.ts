// The commands on matches. Each asks the plugin for them, and so may finish after it has returned.
import {
  type ChangeSpec,
  EditorSelection,
  type EditorState,
  type SelectionRange,
  type StateEffect,
  Text,
} from '@codemirror/state';
import { type Command, EditorView } from '@codemirror/view';

import type { Range } from '../src/index.js';
import type { Finder } from './finder.js';
import type { Job } from './idle.js';
import type { Matches } from './inside.js';
import { openSearchPanel, selectSearchField } from './opening.js';
import { searchPlugin } from './plugin.js';
import { getSearchQuery, searchConfig, type SearchQuery } from './state.js';
import { expand, namesGroups } from './syntax.js';

/** As in @codemirror/search: more cursors than this would make typing slow. */
export const MOST_SELECTED = 1000;

/** Replacing all lists so many matches between two pauses. */
const MATCHES_PER_STEP = 2000;

/** A command that waits for the matches. With an empty query it opens the panel instead. */
function onMatches(run: (view: EditorView, matches: Matches, finder: Finder) => void): Command {
  return (view) => {
    if (!getSearchQuery(view.state).search) return openSearchPanel(view);
    view.plugin(searchPlugin)?.request({
      *run(finder): Job {
        const matches = finder.matches(view.state);
        yield;
        if (matches) run(view, matches, finder);
      },
    });
    return true;
  };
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

type Replacement = Range & { insert: Text };

/** Gives the change for a match; or none for one that ends inside a character. */
function replacerOf(
  { doc }: EditorState,
  query: SearchQuery,
  { pattern }: Finder,
): (match: Range) => Replacement | undefined {
  const matching = namesGroups(query) ? pattern?.matching : undefined;
  const whole = matching?.spansLines ? { from: 0, text: doc.toString() } : undefined;
  const groupsAt = (from: number): RegExpExecArray | null => {
    if (!matching) return null;
    const subject = whole ?? doc.lineAt(from);
    matching.regExp.lastIndex = from - subject.from;
    return matching.regExp.exec(subject.text);
  };
  return ({ from, to }) => {
    const matched = doc.sliceString(from, to);
    if (!pattern?.isPrecise(matched)) return undefined;
    // A line break in the replacement is one in the document, whatever the editor's separator is.
    return { from, to, insert: Text.of(expand(query, matched, groupsAt(from)).split(/\r\n?|\n/)) };
  };
}

/** Replaces the selection if it is a match, and selects the next one. */
export const replaceNext = onMatches((view, matches, finder) => {
  const { state } = view;
  const { main } = state.selection;
  if (state.readOnly) return;
  const [first] = matches.find({ from: main.from, limit: 1 });
  const isSelected = first !== undefined && isSame(first, main);
  const change = isSelected ? replacerOf(state, getSearchQuery(state), finder)(first) : undefined;
  if (!change) {
    goTo(view, matchAfter(matches, isSelected ? main : { from: -1, to: main.from }));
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

function* replaceAllMatches(
  view: EditorView,
  query: SearchQuery,
  finder: Finder,
  mayPause: boolean,
): Job {
  const matches = finder.matches(view.state);
  const replace = replacerOf(view.state, query, finder);
  const changes: ChangeSpec[] = [];
  for (let from = 0; matches && from <= view.state.doc.length;) {
    const page = matches.find({ from, limit: MATCHES_PER_STEP });
    changes.push(...page.flatMap((match) => replace(match) ?? []));
    from = (page[MATCHES_PER_STEP - 1]?.from ?? Infinity) + 1;
    if (mayPause) yield;
  }
  if (!changes.length || view.state.readOnly) return;
  view.dispatch({
    changes,
    effects: EditorView.announce.of(`${view.state.phrase('replaced $ matches', changes.length)}.`),
    userEvent: 'input.replace.all',
  });
}

/** In a large document it finishes later. After an edit it starts again, and then does not pause, so that it ends. */
export const replaceAll: Command = (view) => {
  const query = getSearchQuery(view.state);
  let starts = 0;
  if (!query.search) return openSearchPanel(view);
  if (view.state.readOnly) return false;
  view.plugin(searchPlugin)?.request({
    replaces: true,
    run: (finder) => replaceAllMatches(view, query, finder, starts++ === 0),
  });
  return true;
};

/** Erases what was deleted so far. The promise settles once the storage has taken that, or has failed to. */
export async function eraseHistory(view: EditorView): Promise<void> {
  await view.plugin(searchPlugin)?.erase();
}

/** Starts `eraseHistory`, as a command. A failure shows in the panel and in `getSearchStatus`, and the save is tried again. */
export const forgetHistory: Command = (view) => {
  const plugin = view.plugin(searchPlugin);
  if (!plugin || plugin.failure) return false;
  plugin.erase().catch(() => undefined);
  return true;
};
