import { type Extension, Prec, RangeSetBuilder } from '@codemirror/state';
import {
  Decoration,
  type DecorationSet,
  EditorView,
  ViewPlugin,
  type ViewUpdate,
} from '@codemirror/view';

import { DynsaError } from '../src/index.js';
import type { Matches } from './inside.js';
import { searchPlugin } from './plugin.js';
import { searchState } from './state.js';

const matchMark = Decoration.mark({ class: 'cm-searchMatch' });
const selectedMark = Decoration.mark({ class: 'cm-searchMatch cm-searchMatch-selected' });

/** A match that starts up to so many units before the visible text is highlighted too. */
const MARGIN = 1000;

function markVisible(view: EditorView, matches: Matches): DecorationSet {
  const builder = new RangeSetBuilder<Decoration>();
  const selected = new Map(view.state.selection.ranges.map((range) => [range.from, range.to]));
  let done = 0;
  for (const visible of view.visibleRanges) {
    for (const { from, to } of matches.find({
      from: Math.max(done, visible.from - MARGIN),
      to: visible.to,
    }))
      if (from < to && to > visible.from)
        builder.add(from, to, selected.get(from) === to ? selectedMark : matchMark);
    done = visible.to;
  }
  return builder.finish();
}

class Highlighter {
  decorations = Decoration.none;

  update(update: ViewUpdate): void {
    const { view } = update;
    const finder =
      view.state.field(searchState).tab === 'find' ? view.plugin(searchPlugin)?.finder : undefined;
    try {
      const matches = finder?.matches(view.state);
      // While an edit is being counted, the old highlights stay, so that they do not flicker.
      const keeps =
        finder?.isCounting &&
        update.startState.field(searchState, false) === view.state.field(searchState);
      this.decorations = matches
        ? markVisible(view, matches)
        : keeps
          ? this.decorations.map(update.changes)
          : Decoration.none;
    } catch (error) {
      if (!finder || !(error instanceof DynsaError)) throw error;
      finder.error = error;
      this.decorations = Decoration.none;
    }
  }
}

const rangeMark = Decoration.mark({ class: 'cm-dynsa-range' });

export const highlights: Extension = Prec.low([
  ViewPlugin.fromClass(Highlighter, { decorations: (plugin) => plugin.decorations }),
  EditorView.decorations.from(searchState, ({ range }) =>
    range && range.from < range.to
      ? Decoration.set(rangeMark.range(range.from, range.to))
      : Decoration.none,
  ),
]);
