// Find with an exact count.
import type { Range } from 'dynsa';
import type { LiveSearch } from 'dynsa/patterns';
import * as vscode from 'vscode';

import { Counter, describeCount, offsetsOf, rangeOf } from './counter.js';
import { activeEditor, type Documents } from './documents.js';
import { messageOf } from './errors.js';
import { Toggles } from './toggles.js';

const PREVIOUS = { iconPath: new vscode.ThemeIcon('arrow-up'), tooltip: 'previous' };
const NEXT = { iconPath: new vscode.ThemeIcon('arrow-down'), tooltip: 'next' };

/** A visible line can be megabytes long. */
const MOST_HIGHLIGHTS = 5000;

/** Chooses the match to go to, from a selection. */
type Move = (search: LiveSearch, selection: Range) => Range | undefined;

const next: Move = (search, { from, to }) =>
  search.find({ from: to, limit: 2 }).find((match) => match.from !== from || match.to !== to) ??
  search.find({ limit: 1 })[0];

const previous: Move = (search, { from }) => search.findLast({ to: from }) ?? search.findLast();

export class Find implements vscode.Disposable {
  readonly #toggles = new Toggles();
  readonly #counter = new Counter();
  readonly #highlight = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
    borderColor: new vscode.ThemeColor('editor.findMatchHighlightBorder'),
  });
  #pattern = '';
  #box: vscode.InputBox | undefined;

  constructor(private readonly documents: Documents) {}

  open(): void {
    const editor = activeEditor();
    if (!editor) return;
    const origin = editor.selection.start;
    const selected = editor.selection.isSingleLine ? editor.document.getText(editor.selection) : '';
    if (selected)
      this.#pattern = this.#toggles.isRegex
        ? selected.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
        : selected;
    const box = vscode.window.createInputBox();
    const restart = (): void =>
      void this.#show(editor, (search) =>
        next(search, { from: -1, to: editor.document.offsetAt(origin) }),
      );
    const listeners = [
      box.onDidChangeValue((value) => {
        this.#pattern = value;
        restart();
      }),
      box.onDidAccept(() => void this.#show(editor, next)),
      box.onDidTriggerButton((button) => {
        if (button === NEXT || button === PREVIOUS) {
          void this.#show(editor, button === NEXT ? next : previous);
        } else {
          this.#toggles.flip(button);
          restart();
        }
      }),
      vscode.window.onDidChangeTextEditorVisibleRanges(() => void this.#show(editor)),
      box.onDidHide(() => {
        for (const part of [...listeners, box]) part.dispose();
        if (this.#box !== box) return;
        this.#box = undefined;
        editor.setDecorations(this.#highlight, []);
        void vscode.commands.executeCommand('setContext', 'dynsa.finding', false);
      }),
    ];
    this.#box = box;
    box.value = this.#pattern;
    box.placeholder = 'Find';
    box.prompt = 'Enter goes to the next match, and Shift-Enter to the previous one.';
    box.buttons = [...this.#toggles.buttons, PREVIOUS, NEXT];
    box.show();
    void vscode.commands.executeCommand('setContext', 'dynsa.finding', true);
    void this.#show(editor);
  }

  async go(direction: 'next' | 'previous'): Promise<void> {
    const editor = activeEditor();
    if (editor && this.#pattern) await this.#show(editor, direction === 'next' ? next : previous);
    else if (editor) this.open();
  }

  #say(message: string): void {
    if (this.#box) this.#box.title = this.#toggles.describe(message);
    else vscode.window.setStatusBarMessage(message, 5000);
  }

  /** Counts, moves the selection, and shows the result. */
  async #show(editor: vscode.TextEditor, move?: Move): Promise<void> {
    const { document } = editor;
    const pattern = this.#pattern;
    if (!pattern) {
      this.#counter.dispose();
      this.#showNothing(editor, 'Find');
      return;
    }
    const patience = setTimeout(() => {
      this.#say('Counting…');
    }, 100);
    try {
      const tracked = this.documents.get(document);
      const search = await this.#counter.search(tracked, pattern, this.#toggles.options(document));
      const match = move?.(search, offsetsOf(document, editor.selection));
      if (match) {
        editor.selection = rangeOf(document, match);
        editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      }
      this.#say(describeCount(search, tracked.text, editor));
      const visible = editor.visibleRanges.flatMap((range) =>
        search.find({ ...offsetsOf(document, range), limit: MOST_HIGHLIGHTS }),
      );
      if (this.#box)
        editor.setDecorations(
          this.#highlight,
          visible.map((each) => rangeOf(document, each)),
        );
    } catch (error) {
      this.#showNothing(editor, messageOf(error));
    } finally {
      clearTimeout(patience);
    }
  }

  #showNothing(editor: vscode.TextEditor, message: string | undefined): void {
    if (message === undefined) return;
    this.#say(message);
    editor.setDecorations(this.#highlight, []);
  }

  dispose(): void {
    for (const part of [this.#box, this.#highlight, this.#counter]) part?.dispose();
  }
}
