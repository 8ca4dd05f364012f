// The list of deleted passages in the panel's second tab, with a preview of the chosen one.
import { EditorView } from '@codemirror/view';

import type { Passage, Range } from '../src/index.js';
import { button, element, uniqueId } from './dom.js';
import { searchPlugin } from './plugin.js';
import { showPreview, visible } from './preview.js';

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

function matchingLine(passage: Passage): HTMLElement {
  const { before, match, after } = passage.matchingLine();
  const MOST_BEFORE = 24;
  const lead = Array.from(before);
  return element(
    'code',
    {},
    visible(match && lead.length > MOST_BEFORE ? `…${lead.slice(-MOST_BEFORE).join('')}` : before),
    match && element('span', { class: 'cm-searchMatch' }, visible(match)),
    visible(after),
  );
}

function keyOf({ version, line, size }: Passage): string {
  return [version, line, size].join();
}

/** The focus stays in the search field, which names the chosen row to a screen reader. */
export class DeletedList {
  readonly dom: HTMLElement;
  readonly list: HTMLElement;
  readonly buttons: HTMLElement;
  readonly #actions: Record<'restore' | 'insert' | 'copy' | 'version', HTMLButtonElement>;
  readonly #preview: HTMLElement;
  #passages: readonly Passage[] = [];
  #chosen = 0;
  #showsVersion = false;
  /** The row that the user chose, and for which pattern. It is chosen again when an edit renews the list. */
  #kept: { key: string | undefined; search: string } = { key: undefined, search: '' };

  constructor(
    private readonly view: EditorView,
    private readonly field: HTMLInputElement,
  ) {
    const { state } = view;
    this.list = element('ul', {
      role: 'listbox',
      id: uniqueId(),
      tabindex: '-1',
      'aria-label': state.phrase('Deleted text'),
    });
    this.#preview = element('pre', {
      role: 'region',
      tabindex: '0',
      'aria-label': state.phrase('Preview'),
    });
    this.#actions = {
      restore: this.#button('restore'),
      insert: this.#button('insert'),
      copy: this.#button('copy'),
      version: this.#button('version'),
    };
    this.buttons = element('span', {}, ...Object.values(this.#actions));
    this.dom = element('div', { class: 'cm-dynsa-deleted' }, this.list, this.#preview);
    this.list.addEventListener('scroll', () => {
      if (this.list.scrollTop + 2 * this.list.clientHeight >= this.list.scrollHeight)
        this.#askForMore();
    });
    this.list.addEventListener('dblclick', () => {
      this.restore();
    });
  }

  /** The second click of a double click would act on the next passage, so it is ignored. */
  #button(action: 'restore' | 'insert' | 'copy' | 'version'): HTMLButtonElement {
    return button(action, this.view.state.phrase(action), ({ detail }) => {
      if (detail < 2) this[action]();
    });
  }

  #askForMore(): void {
    const plugin = this.view.plugin(searchPlugin);
    if (plugin?.finder?.hasMore) plugin.listMore();
  }

  #row(passage: Passage, index: number): HTMLElement {
    const row = element(
      'li',
      { role: 'option', id: `${this.list.id}-${index}`, 'aria-selected': 'false' },
      element(
        'time',
        { datetime: new Date(passage.time).toISOString() },
        dates.format(passage.time),
      ),
      ' ',
      element('small', {}, this.view.state.phrase('line $', passage.line + 1)),
      ' ',
      matchingLine(passage),
    );
    row.addEventListener('click', () => {
      this.#keep(index);
      this.field.focus();
    });
    return row;
  }

  show(passages: readonly Passage[], search: string): void {
    if (search !== this.#kept.search) this.#kept = { key: undefined, search };
    const { restore, insert, copy, version } = this.#actions;
    copy.disabled = version.disabled = !passages.length;
    restore.disabled = insert.disabled = !passages.length || this.view.state.readOnly;
    if (passages === this.#passages) return;
    const kept = passages[0] === this.#passages[0] ? this.#passages.length : 0;
    this.#passages = passages;
    if (!kept) this.list.replaceChildren();
    this.list.append(...passages.slice(kept).map((passage, i) => this.#row(passage, kept + i)));
    const { key } = this.#kept;
    const again =
      key === undefined ? -1 : passages.slice(kept).findIndex((passage) => keyOf(passage) === key);
    if (again >= 0) this.#reveal(kept + again);
    else if (!kept) this.#choose(0);
  }

  #keep(index: number): void {
    const passage = this.#passages[index];
    this.#kept.key = passage && keyOf(passage);
    this.#reveal(index);
  }

  #reveal(index: number): void {
    this.#choose(index);
    this.list.children[index]?.scrollIntoView({ block: 'nearest' });
  }

  #choose(index: number): void {
    const row = this.list.children[index];
    const passage = this.#passages[index];
    this.list.children[this.#chosen]?.setAttribute('aria-selected', 'false');
    this.#chosen = index;
    row?.setAttribute('aria-selected', 'true');
    if (row) this.field.setAttribute('aria-activedescendant', row.id);
    else this.field.removeAttribute('aria-activedescendant');
    this.#showsVersion &&= passage !== undefined;
    this.#actions.version.setAttribute('aria-pressed', String(this.#showsVersion));
    this.dom.classList.toggle('cm-dynsa-version', this.#showsVersion);
    if (passage) showPreview(this.#preview, passage, this.#showsVersion);
    else this.#preview.replaceChildren();
  }

  move(by: number): void {
    this.#keep(Math.max(0, Math.min(this.#passages.length - 1, this.#chosen + by)));
    if (this.#chosen === this.#passages.length - 1) this.#askForMore();
  }

  /** Puts the chosen passage back where it was. */
  restore(): void {
    const passage = this.#passages[this.#chosen];
    if (passage) this.#put(passage, passage.place());
  }

  /** Inserts the chosen passage at the cursor. */
  insert(): void {
    const passage = this.#passages[this.#chosen];
    const { head } = this.view.state.selection.main;
    if (passage) this.#put(passage, { from: head, to: head });
  }

  copy(): void {
    const passage = this.#passages[this.#chosen];
    if (passage) navigator.clipboard.writeText(passage.read()).catch(reportError);
  }

  /** Switches between the list and the chosen passage's whole version. */
  version(): void {
    this.#showsVersion = !this.#showsVersion;
    this.#choose(this.#chosen);
  }

  /** Replaces a range by a passage, and selects that. */
  #put(passage: Passage, { from, to }: Range): void {
    const { state } = this.view;
    if (state.readOnly) return;
    // The mirror has "\n" for each line break, whatever the editor's separator is.
    const insert = state.toText(passage.read().replaceAll('\n', state.lineBreak));
    this.view.dispatch({
      changes: { from, to, insert },
      selection: { anchor: from, head: from + insert.length },
      effects: EditorView.announce.of(
        `${state.phrase('put back on line $', state.doc.lineAt(from).number)}.`,
      ),
      scrollIntoView: true,
      userEvent: 'input.recover',
    });
    this.view.focus();
  }
}
