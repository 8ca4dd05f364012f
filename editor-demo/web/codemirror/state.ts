// What lies in the editor's state: the configuration, the query, and which tab of the panel is open.
import {
  type EditorState,
  Facet,
  type SelectionRange,
  StateEffect,
  StateField,
} from '@codemirror/state';
import type { EditorView } from '@codemirror/view';

import type { Dynsa, Range, TextOptions } from '../src/index.js';

/** Where an application keeps a document's history. The bytes have the text and all that was deleted. */
export interface HistoryStorage {
  /**
   * Called at the start. If the stored text differs from the document, the difference is one more step.
   * Called again around saves, to learn whether another tab has erased the history.
   */
  load(): Promise<Uint8Array | null | undefined> | Uint8Array | null | undefined;
  /** Called in idle time after changes, and when the page is hidden or the editor destroyed. */
  save(bytes: Uint8Array<ArrayBuffer>): Promise<unknown> | undefined;
}

/** The names are those of `SearchQuery` in @codemirror/search. */
export interface SearchQuery {
  readonly search: string;
  /** After a regular expression, `$&`, `$1`, `$<name>` and `$$` are expanded. */
  readonly replace: string;
  readonly caseSensitive: boolean;
  readonly wholeWord: boolean;
  /** In JavaScript's syntax. */
  readonly regexp: boolean;
  /** What looks alike matches. It has no effect on a regular expression. */
  readonly loose: boolean;
  /** It forgives one to three typing errors, by its length. It has no effect on a regular expression. */
  readonly typos: boolean;
  /** `\n`, `\r`, `\t` and `\\` are no escapes in plain text and in the replacement. */
  readonly literal: boolean;
  /** Replacing by dog makes cat, Cat and CAT into dog, Dog and DOG. */
  readonly keepCase: boolean;
}

export interface SearchConfig extends Partial<Omit<SearchQuery, 'search' | 'replace'>> {
  /** Put the panel above the text. */
  top?: boolean;
  /** Makes the effect that scrolls to a match. */
  scrollToMatch?: (range: SelectionRange, view: EditorView) => StateEffect<unknown>;
  /** With none, history lasts as long as the editor. Another object stands for another document. */
  storage?: HistoryStorage;
  /** For the copy of the document. By default it has a word list. */
  textOptions?: TextOptions;
  /** The instance to use. By default all editors share one. */
  dynsa?: Dynsa;
}

export const searchConfig = Facet.define<SearchConfig, SearchConfig>({
  combine: (configs) => configs.reduceRight((merged, config) => ({ ...merged, ...config }), {}),
});

export type Tab = 'find' | 'deleted';

/** Changes these fields of the query, and keeps the others. */
export const setSearchQuery = StateEffect.define<Partial<SearchQuery>>();

/** Opens the panel at a tab, or closes it. */
export const setTab = StateEffect.define<Tab | undefined>();

/** Keeps to the matches that lie inside a range, until the panel is closed. Undefined lifts that. */
export const setSearchRange = StateEffect.define<Range | undefined>();

interface SearchState {
  readonly query: SearchQuery;
  readonly tab: Tab | undefined;
  readonly range?: Range;
}

export const searchState = StateField.define<SearchState>({
  create(state) {
    const {
      caseSensitive = false,
      wholeWord = false,
      regexp = false,
      loose = false,
      typos = false,
      literal = false,
      keepCase = false,
    } = state.facet(searchConfig);
    return {
      query: {
        search: '',
        replace: '',
        caseSensitive,
        wholeWord,
        regexp,
        loose,
        typos,
        literal,
        keepCase,
      },
      tab: undefined,
    };
  },
  update(value, transaction) {
    if (value.range && transaction.docChanged) {
      const { changes } = transaction;
      value = {
        ...value,
        range: {
          from: changes.mapPos(value.range.from, -1),
          to: changes.mapPos(value.range.to, 1),
        },
      };
    }
    for (const effect of transaction.effects) {
      if (effect.is(setSearchRange)) value = { ...value, range: effect.value };
      if (effect.is(setSearchQuery))
        value = { ...value, query: { ...value.query, ...effect.value } };
      if (effect.is(setTab))
        value = { ...value, tab: effect.value, range: effect.value && value.range };
    }
    return value;
  },
});

export function getSearchQuery(state: EditorState): SearchQuery {
  return state.field(searchState).query;
}

export function searchPanelOpen(state: EditorState): boolean {
  return state.field(searchState, false)?.tab !== undefined;
}

export function haveSameMatches(a: SearchQuery, b: SearchQuery): boolean {
  return (
    ['search', 'caseSensitive', 'wholeWord', 'regexp', 'loose', 'typos', 'literal'] as const
  ).every((field) => a[field] === b[field]);
}

/** The word characters that the language at the cursor adds. */
export function wordCharsOf(state: EditorState): string {
  return state.languageDataAt<string>('wordChars', state.selection.main.head)[0] ?? '';
}
