// The commands that open and close the panel.
import type { Command, EditorView } from '@codemirror/view';

import { searchState, setSearchQuery, setTab, type Tab } from './state.js';
import { escape } from './syntax.js';

/** A longer selection is not taken as the query. */
const LONGEST_TAKEN = 100;

/** The open panels. An application may put them outside the editor's element. */
export const searchFields = new WeakMap<EditorView, HTMLInputElement>();

function openAt(tab: Tab): Command {
  return (view) => {
    const { query } = view.state.field(searchState);
    const { from, to } = view.state.selection.main;
    const takes =
      from < to && to - from <= LONGEST_TAKEN && view.root.activeElement !== searchFields.get(view);
    view.dispatch({
      effects: [
        setTab.of(tab),
        ...(takes
          ? [setSearchQuery.of({ search: escape(query, view.state.doc.sliceString(from, to)) })]
          : []),
      ],
    });
    searchFields.get(view)?.focus();
    selectSearchField(view);
    return true;
  };
}

export const openSearchPanel = openAt('find');

/** Opens the panel at the tab for deleted text. */
export const openDeletedPanel = openAt('deleted');

export const closeSearchPanel: Command = (view) => {
  if (!view.state.field(searchState).tab) return false;
  if (searchFields.get(view)?.closest('.cm-search')?.contains(view.root.activeElement))
    view.focus();
  view.dispatch({ effects: setTab.of(undefined) });
  return true;
};

/** If the search field has the focus, selects its text, so that typing replaces it. */
export function selectSearchField(view: EditorView): void {
  const field = searchFields.get(view);
  if (field && field === view.root.activeElement) field.select();
}
