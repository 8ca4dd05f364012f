// The count of the selected text, in the status bar.
import * as vscode from 'vscode';

import { Counter, describeCount, offsetsOf } from './counter.js';
import type { Documents } from './documents.js';
import { messageOf } from './errors.js';

const LONGEST_SELECTION = 10_000;

const AS_SELECTED = {
  ignoreCase: false,
  wholeWord: false,
  regexp: false,
  loose: false,
  anyNewline: true,
};

export class SelectionCount implements vscode.Disposable {
  readonly #item = vscode.window.createStatusBarItem(
    'selectionCount',
    vscode.StatusBarAlignment.Right,
    101,
  );
  readonly #counter = new Counter();
  readonly #listeners: vscode.Disposable[];

  constructor(private readonly documents: Documents) {
    const refresh = (): void => void this.#refresh();
    this.#item.name = 'dynsa: count of the selection';
    this.#item.tooltip = 'Occurrences of the selected text';
    this.#item.command = 'dynsa.find';
    this.#listeners = [
      vscode.window.onDidChangeTextEditorSelection(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.workspace.onDidChangeTextDocument(refresh),
    ];
    refresh();
  }

  async #refresh(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const { from, to } = editor ? offsetsOf(editor.document, editor.selection) : { from: 0, to: 0 };
    if (
      !editor ||
      from === to ||
      to - from > LONGEST_SELECTION ||
      !vscode.workspace.getConfiguration('dynsa').get<boolean>('countSelection')
    ) {
      this.#counter.dispose();
      this.#item.hide();
      return;
    }
    try {
      const tracked = this.documents.get(editor.document);
      const search = await this.#counter.search(
        tracked,
        editor.document.getText(editor.selection),
        AS_SELECTED,
      );
      this.#item.text = `$(search) ${describeCount(search, tracked.text, editor)}`;
      this.#item.show();
    } catch (error) {
      if (messageOf(error) !== undefined) this.#item.hide();
    }
  }

  dispose(): void {
    for (const part of [...this.#listeners, this.#item, this.#counter]) part.dispose();
  }
}
