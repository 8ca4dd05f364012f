// `dynsa/codemirror`: search for CodeMirror 6, in the place of @codemirror/search's.
//
// plugin.ts ties the parts together. mirror.ts keeps a dynsa text equal to the document, copy.ts
// loads and saves its history, and finder.ts searches it.
// The panel, the highlights and the commands read from the finder.
import { type Extension, Prec } from '@codemirror/state';
import { type EditorView, type KeyBinding, keymap, type Panel, showPanel } from '@codemirror/view';

import { findNext, findPrevious } from './commands.js';
import { highlights } from './highlights.js';
import { closeSearchPanel, openDeletedPanel, openSearchPanel } from './opening.js';
import { SearchPanel } from './panel.js';
import { searchPlugin } from './plugin.js';
import { type SearchConfig, searchConfig, searchState } from './state.js';
import { theme } from './theme.js';

export {
  eraseHistory,
  findNext,
  findPrevious,
  forgetHistory,
  replaceAll,
  replaceNext,
  selectMatches,
} from './commands.js';
export { dynsaCompletions } from './completion.js';
export { closeSearchPanel, openDeletedPanel, openSearchPanel } from './opening.js';
export { getSearchStatus, type SearchStatus } from './plugin.js';
export {
  getSearchQuery,
  type HistoryStorage,
  type SearchConfig,
  searchPanelOpen,
  type SearchQuery,
  setSearchQuery,
  setSearchRange,
} from './state.js';

const scope = 'editor search-panel';

/** These overrule the same keys of `searchKeymap`, which `basicSetup` has. Its other keys still work. */
const KEYS: readonly KeyBinding[] = [
  { key: 'Mod-f', run: openSearchPanel, shift: openDeletedPanel, scope },
  { key: 'F3', run: findNext, shift: findPrevious, scope, preventDefault: true },
  { key: 'Mod-g', run: findNext, shift: findPrevious, scope, preventDefault: true },
  { key: 'Escape', run: closeSearchPanel, scope },
];

function createPanel(view: EditorView): Panel {
  return new SearchPanel(view);
}

const parts: Extension = [
  searchState,
  searchPlugin,
  highlights,
  showPanel.from(searchState, ({ tab }) => (tab ? createPanel : null)),
  Prec.high(keymap.of(KEYS)),
  theme,
];

/** Find and replace with an exact count, and search through deleted text. It brings its own keys. */
export function dynsaSearch(config: SearchConfig = {}): Extension {
  return [searchConfig.of(config), parts];
}
