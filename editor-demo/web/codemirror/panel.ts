// The search panel. Its two tabs share the search field and the toggles. Class names, field names
// and phrases are those of @codemirror/search, so that themes and translations apply.
import { type Command, type EditorView, type Panel, runScopeHandlers } from '@codemirror/view';

import {
  findNext,
  findPrevious,
  forgetHistory,
  MOST_SELECTED,
  replaceAll,
  replaceNext,
  selectMatches,
} from './commands.js';
import { DeletedList } from './deleted-list.js';
import { button, element, setText, uniqueId } from './dom.js';
import { closeSearchPanel, searchFields } from './opening.js';
import { getSearchStatus, searchPlugin, type SearchStatus } from './plugin.js';
import {
  searchConfig,
  searchState,
  setSearchQuery,
  setSearchRange,
  setTab,
  type Tab,
} from './state.js';

const TOGGLES = [
  ['caseSensitive', 'case', 'match case'],
  ['regexp', 're', 'regexp'],
  ['wholeWord', 'word', 'by word'],
  ['loose', 'loose', 'loose'],
  ['typos', 'typos', 'typos'],
] as const;

const numbers = new Intl.NumberFormat();

export class SearchPanel implements Panel {
  readonly dom: HTMLElement;
  readonly #search: HTMLInputElement;
  readonly #replace: HTMLInputElement;
  readonly #tabs: ReadonlyMap<Tab, HTMLButtonElement>;
  readonly #toggles: ReadonlyMap<(typeof TOGGLES)[number][0], HTMLInputElement>;
  readonly #status = element('span', { class: 'cm-dynsa-status', role: 'status' });
  readonly #body: HTMLElement;
  readonly #selectAll: HTMLButtonElement;
  readonly #moving: HTMLElement;
  readonly #replacing: HTMLElement;
  readonly #deleted: DeletedList;
  readonly #keepCase: HTMLInputElement;
  readonly #inSelection = element('input', { type: 'checkbox', name: 'inSelection', form: '' });
  readonly #inSelectionLabel: HTMLElement;
  readonly #erase: HTMLButtonElement;

  constructor(private readonly view: EditorView) {
    const phrase = (text: string): string => view.state.phrase(text);
    const command = (name: string, label: string, run: Command): HTMLButtonElement =>
      button(name, phrase(label), () => run(view));
    this.#search = this.#field('search', phrase('Find'));
    this.#search.setAttribute('main-field', 'true');
    this.#replace = this.#field('replace', phrase('Replace'));
    this.#deleted = new DeletedList(view, this.#search);
    this.#keepCase = this.#toggle('keepCase', 'keepCase');
    this.#inSelectionLabel = element('label', {}, this.#inSelection, phrase('in selection'));
    this.#inSelection.addEventListener('change', () => {
      const { from, to } = view.state.selection.main;
      view.dispatch({
        effects: setSearchRange.of(this.#inSelection.checked ? { from, to } : undefined),
      });
    });
    this.#erase = this.#eraseButton();
    this.#selectAll = command('select', 'all', selectMatches);
    this.#moving = element(
      'span',
      {},
      command('next', 'next', findNext),
      command('prev', 'previous', findPrevious),
      this.#selectAll,
    );
    this.#replacing = element(
      'div',
      {},
      this.#replace,
      command('replace', 'replace', replaceNext),
      command('replaceAll', 'replace all', replaceAll),
      element('label', {}, this.#keepCase, phrase('keep case')),
    );
    this.#toggles = new Map(TOGGLES.map(([field, name]) => [field, this.#toggle(field, name)]));
    const labels = TOGGLES.map(([field, , label]) =>
      element('label', {}, this.#toggles.get(field) ?? '', phrase(label)),
    );
    this.#body = element(
      'div',
      { role: 'tabpanel', id: uniqueId() },
      this.#search,
      this.#moving,
      this.#deleted.buttons,
      ...labels,
      this.#inSelectionLabel,
      this.#erase,
      this.#status,
      this.#replacing,
      this.#deleted.dom,
    );
    this.#tabs = new Map([
      ['find', this.#tab('find', 'deleted', phrase('Find'))],
      ['deleted', this.#tab('deleted', 'find', phrase('Deleted text'))],
    ]);
    const close = element(
      'button',
      { type: 'button', name: 'close', 'aria-label': phrase('close') },
      '×',
    );
    close.addEventListener('click', () => closeSearchPanel(view));
    this.dom = element(
      'div',
      { class: 'cm-search cm-dynsa', role: 'search' },
      element('div', { role: 'tablist' }, ...this.#tabs.values()),
      this.#body,
      close,
    );
    this.dom.addEventListener('keydown', (event) => {
      if (
        !event.isComposing &&
        (runScopeHandlers(view, event, 'search-panel') || this.#handleKey(event))
      )
        event.preventDefault();
    });
    searchFields.set(view, this.#search);
    this.update();
  }

  #field(name: 'search' | 'replace', label: string): HTMLInputElement {
    // The empty `form` keeps the fields out of a form around the editor.
    const input = element('input', {
      class: 'cm-textfield',
      name,
      form: '',
      placeholder: label,
      'aria-label': label,
      autocomplete: 'off',
      spellcheck: 'false',
    });
    input.addEventListener('input', () => {
      this.view.dispatch({ effects: setSearchQuery.of({ [name]: input.value }) });
    });
    return input;
  }

  #toggle(field: string, name: string): HTMLInputElement {
    const input = element('input', { type: 'checkbox', name, form: '' });
    input.addEventListener('change', () => {
      this.view.dispatch({ effects: setSearchQuery.of({ [field]: input.checked }) });
    });
    return input;
  }

  /** The first click asks, and the second erases. */
  #eraseButton(): HTMLButtonElement {
    const { view } = this;
    const label = view.state.phrase('erase history');
    const erase = button('erase', label, () => {
      const isConfirmed = erase.textContent !== label;
      erase.textContent = isConfirmed ? label : view.state.phrase('really erase all deleted text?');
      if (isConfirmed) forgetHistory(view);
    });
    erase.addEventListener('blur', () => {
      setText(erase, label);
    });
    return erase;
  }

  #tab(own: Tab, other: Tab, label: string): HTMLButtonElement {
    const tab = element(
      'button',
      { type: 'button', role: 'tab', id: uniqueId(), 'aria-controls': this.#body.id },
      label,
    );
    tab.addEventListener('click', () => {
      this.view.dispatch({ effects: setTab.of(own) });
      this.#search.focus();
    });
    tab.addEventListener('keydown', (event) => {
      if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
      this.view.dispatch({ effects: setTab.of(other) });
      this.#tabs.get(other)?.focus();
    });
    return tab;
  }

  #handleKey({ key, target, shiftKey, altKey }: KeyboardEvent): boolean {
    if (target === this.#replace) return key === 'Enter' && replaceNext(this.view);
    if (target !== this.#search) return false;
    if (this.view.state.field(searchState).tab === 'find')
      return key === 'Enter' && (shiftKey ? findPrevious : findNext)(this.view);
    const by = new Map([
      ['ArrowDown', 1],
      ['ArrowUp', -1],
      ['PageDown', 8],
      ['PageUp', -8],
    ]).get(key);
    if (by) this.#deleted.move(by);
    else if (key === 'Enter' && altKey) this.#deleted.version();
    else if (key === 'Enter' && shiftKey) this.#deleted.insert();
    else if (key === 'Enter') this.#deleted.restore();
    return by !== undefined || key === 'Enter';
  }

  #describe(status: SearchStatus): string {
    const { state } = this.view;
    const { query, tab } = state.field(searchState);
    const finder = this.view.plugin(searchPlugin)?.finder;
    if (status.error) return state.phrase(status.error.message);
    if (!finder) return state.phrase('loading…');
    if (status.replacing) return state.phrase('replacing…');
    if (tab === 'deleted') {
      if (status.storageError) return state.phrase('the stored history could not be updated');
      const { length } = finder.passages;
      if (finder.isListing) return state.phrase('searching…');
      const kind = finder.isNear ? 'only near matches' : 'passages';
      return length
        ? state.phrase(`${kind}: $${finder.hasMore ? ' or more' : ''}`, numbers.format(length))
        : state.phrase('nothing found');
    }
    if (!query.search) return '';
    if (!status.counted) return state.phrase('counting… $', numbers.format(status.count));
    return status.count
      ? state.phrase('$1 of $2', numbers.format(status.current), numbers.format(status.count))
      : state.phrase('no matches');
  }

  #showTab(tab: Tab | undefined): void {
    for (const [own, tabButton] of this.#tabs) {
      tabButton.setAttribute('aria-selected', String(own === tab));
      tabButton.tabIndex = own === tab ? 0 : -1;
      if (own === tab) this.#body.setAttribute('aria-labelledby', tabButton.id);
    }
    this.#moving.hidden = this.#inSelectionLabel.hidden = tab !== 'find';
    this.#replacing.hidden = tab !== 'find' || this.view.state.readOnly;
    this.#deleted.dom.hidden =
      this.#erase.hidden =
      this.#deleted.buttons.hidden =
        tab !== 'deleted';
    for (const [name, value] of Object.entries({
      role: 'combobox',
      'aria-expanded': 'true',
      'aria-controls': this.#deleted.list.id,
    })) {
      if (tab === 'deleted') this.#search.setAttribute(name, value);
      else this.#search.removeAttribute(name);
    }
  }

  update(): void {
    const { query, tab, range } = this.view.state.field(searchState);
    const finder = this.view.plugin(searchPlugin)?.finder;
    const status = getSearchStatus(this.view);
    this.#showTab(tab);
    if (this.#search.value !== query.search) this.#search.value = query.search;
    if (this.#replace.value !== query.replace) this.#replace.value = query.replace;
    for (const [field, input] of this.#toggles) {
      input.checked = query[field];
      input.disabled = (field === 'loose' || field === 'typos') && query.regexp;
    }
    this.#keepCase.checked = query.keepCase;
    this.#inSelection.checked = range !== undefined;
    this.#inSelection.disabled = !range && this.view.state.selection.main.empty;
    this.#selectAll.disabled = status.count > MOST_SELECTED;
    this.#search.setAttribute('aria-invalid', String(finder?.error?.code === 'pattern'));
    this.#deleted.show((tab === 'deleted' ? finder?.passages : undefined) ?? [], query.search);
    this.#status.setAttribute(
      'aria-busy',
      String(!status.error && (tab === 'find' ? !status.counted : (finder?.isListing ?? true))),
    );
    setText(this.#status, this.#describe(status));
  }

  destroy(): void {
    if (searchFields.get(this.view) === this.#search) searchFields.delete(this.view);
  }

  get top(): boolean {
    return this.view.state.facet(searchConfig).top ?? false;
  }
}
