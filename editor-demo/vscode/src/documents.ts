// All open documents, and the events that change them.
import { type Dynsa, DynsaError } from 'dynsa';
import * as vscode from 'vscode';

import type { Histories } from './histories.js';
import { digestOf } from './store.js';
import { TrackedDocument } from './tracked.js';

/** Documents of these schemes have history from their opening. Others have it from the first command on them. */
const EDITED_SCHEMES = ['file', 'untitled', 'vscode-vfs', 'vscode-notebook-cell'];

export class Documents implements vscode.Disposable {
  readonly #tracked = new Map<vscode.TextDocument, TrackedDocument>();
  /** The lengths and digests of the private documents that were closed. */
  readonly #closedSecrets: { length: number; digest: string }[] = [];
  readonly #listeners: vscode.Disposable[];

  constructor(
    readonly dynsa: Dynsa,
    private readonly histories: Histories,
  ) {
    const { workspace } = vscode;
    this.#listeners = [
      workspace.onDidOpenTextDocument((document) => {
        this.#opened(document);
      }),
      workspace.onDidChangeTextDocument((event) => {
        this.#changed(event);
      }),
      workspace.onDidSaveTextDocument((document) => this.#tracked.get(document)?.save()),
      workspace.onDidCloseTextDocument((document) => {
        // A change of language is reported as a closing and an opening.
        if (document.isClosed) this.#drop(document);
      }),
      workspace.onWillRenameFiles(() => {
        this.#saveAll();
      }),
      workspace.onDidRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of files)
          histories.attempt(() => {
            histories.rename(oldUri, newUri);
          });
      }),
      vscode.window.onDidChangeWindowState(({ focused }) => {
        if (!focused) this.#saveAll();
      }),
    ];
    for (const document of workspace.textDocuments) this.#opened(document);
  }

  get all(): TrackedDocument[] {
    return [...this.#tracked.values()];
  }

  /** Throws if the document does not fit into memory. */
  get(document: vscode.TextDocument): TrackedDocument {
    let tracked = this.#tracked.get(document);
    if (!tracked) {
      tracked = new TrackedDocument(this.dynsa, document, this.histories);
      this.#tracked.set(document, tracked);
      this.#inheritPrivacy(tracked);
    }
    return tracked;
  }

  #opened(document: vscode.TextDocument): void {
    try {
      if (EDITED_SCHEMES.includes(document.uri.scheme)) this.get(document);
    } catch (error) {
      if (!(error instanceof DynsaError)) throw error; // the next command on it tries again, and says why
    }
  }

  #changed(event: vscode.TextDocumentChangeEvent): void {
    const tracked = this.#tracked.get(event.document);
    try {
      if (!tracked) return;
      tracked.follow(event);
      this.#inheritPrivacy(tracked);
    } catch (error) {
      // A mirror that has missed an edit is of no more use. A new one starts from the stored history.
      this.#drop(event.document);
      if (!(error instanceof DynsaError)) throw error;
    }
  }

  /** VS Code has no event for Save As. So a document that gets the whole text of a private one is private too. */
  #inheritPrivacy(tracked: TrackedDocument): void {
    const { length } = tracked.text;
    if (tracked.whyPrivate || !length) return;
    const digests = [
      ...this.#closedSecrets
        .filter((secret) => secret.length === length)
        .map(({ digest }) => digest),
      ...this.all
        .filter((other) => other.whyPrivate !== undefined && other.text.length === length)
        .map(({ text }) => digestOf(text.slice())),
    ];
    if (digests.length && digests.includes(digestOf(tracked.text.slice())))
      tracked.whyPrivate = 'it is a copy of a private file';
  }

  #saveAll(): void {
    for (const tracked of this.all) tracked.save();
  }

  #drop(document: vscode.TextDocument): void {
    const tracked = this.#tracked.get(document);
    this.#tracked.delete(document);
    if (tracked?.whyPrivate)
      this.#closedSecrets.push({
        length: tracked.text.length,
        digest: digestOf(tracked.text.slice()),
      });
    tracked?.dispose();
  }

  dispose(): void {
    for (const listener of this.#listeners) listener.dispose();
    for (const tracked of this.all) tracked.dispose();
    this.#tracked.clear();
  }
}

/** The active editor. If there is none, the user is told why. */
export function activeEditor(): vscode.TextEditor | undefined {
  const { activeTextEditor, tabGroups } = vscode.window;
  if (!activeTextEditor)
    void vscode.window.showInformationMessage(
      tabGroups.activeTabGroup.activeTab?.input instanceof vscode.TabInputText
        ? 'dynsa cannot search this file: VS Code does not give extensions a file of more than 50 MB, or a binary one.'
        : 'dynsa needs an open text file.',
    );
  return activeTextEditor;
}
