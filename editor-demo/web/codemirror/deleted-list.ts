// The list of deleted passages in the panel's second tab, with a preview of the chosen one.
import { EditorView } from '@codemirror/view';

import type { Excerpt, Passage } from '../src/index.js';
import { button, element, uniqueId } from './dom.js';
import { searchPlugin } from './plugin.js';

const dates = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** Control characters get visible signs. So do those that change the direction, which could garble a row. */
function visible(text: string, keepsLines: boolean): string {
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (control) => {
    if (control === '\n') return keepsLines ? control : '⏎';
    if (control === '\t') return keepsLines ? control : ' ';
    return control < ' ' ? String.fromCharCode(0x2400 + control.charCodeAt(0)) : '\ufffd';
  });
}

function render(
  { before, match, after, cutBefore, cutAfter }: Excerpt,
  keepsLines: boolean,
): (Node | string)[] {
  return [
    (cutBefore ? '…' : '') + visible(before, keepsLines),
    match && element('span', { class: 'cm-searchMatch' }, visible(match, keepsLines)),
    visible(after, keepsLines) + (cutAfter ? '…' : ''),
  ];
}

function keyOf(passage: Passage): string {
  return JSON.stringify([passage.version, passage.size, passage.excerpt(24, 200)]);
}

/** The focus stays in the search field, which names the chosen row to a screen reader. */
export class DeletedList {
  readonly dom: HTMLElement;
  readonly list: HTMLElement;
  readonly putBackButton: HTMLButtonElement;
  readonly #preview: HTMLElement;
  #passages: readonly Passage[] = [];
  #chosen = 0;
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
    this.putBackButton = button('putBack', state.phrase('put back'), () => {
      this.putBack();
    });
    this.dom = element('div', { class: 'cm-dynsa-deleted' }, this.list, this.#preview);
    this.list.addEventListener('scroll', () => {
      if (this.list.scrollTop + 2 * this.list.clientHeight >= this.list.scrollHeight)
        this.#askForMore();
    });
    this.list.addEventListener('dblclick', () => {
      this.putBack();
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
      element('code', {}, ...render(passage.excerpt(24, 200), false)),
    );
    row.addEventListener('click', () => {
      this.#keep(index);
      this.field.focus();
    });
    return row;
  }

  show(passages: readonly Passage[], search: string): void {
    if (search !== this.#kept.search) this.#kept = { key: undefined, search };
    this.putBackButton.disabled = !passages.length || this.view.state.readOnly;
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
    this.#preview.replaceChildren(...(passage ? render(passage.excerpt(200, 4000), true) : []));
  }

  move(by: number): void {
    this.#keep(Math.max(0, Math.min(this.#passages.length - 1, this.#chosen + by)));
    if (this.#chosen === this.#passages.length - 1) this.#askForMore();
  }

  /** Inserts the chosen passage at the cursor, and selects it. */
  putBack(): void {
    const { state } = this.view;
    const passage = this.#passages[this.#chosen];
    if (!passage || state.readOnly) return;
    const from = state.selection.main.head;
    // The mirror has "\n" for each line break, whatever the editor's separator is.
    const insert = state.toText(passage.read().replaceAll('\n', state.lineBreak));
    this.view.dispatch({
      changes: { from, insert },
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
