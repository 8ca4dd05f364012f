// All open documents, and the events that change them.
import { createHash } from 'node:crypto';

import { type Dynsa, DynsaError, StoreError } from 'dynsa';
import * as vscode from 'vscode';

import type { Histories } from './histories.js';
import { pathOf } from './paths.js';
import { whyOff } from './policy.js';
import { TrackedDocument } from './tracked.js';

/** Documents of these schemes have history from their opening. Others have it from the first command on them. */
const EDITED_SCHEMES = ['file', 'untitled', 'vscode-vfs', 'vscode-notebook-cell'];

/** A document that is not dirty so long after a change was reloaded, or undone to what its file has. */
const RELOAD_MILLISECONDS = 200;

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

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
      workspace.onWillSaveTextDocument(({ document }) => {
        this.#tracked.get(document)?.attempt((stored) => {
          stored.overwriting();
        });
      }),
      workspace.onDidSaveTextDocument((document) => this.#tracked.get(document)?.saved()),
      workspace.onDidCloseTextDocument((document) => {
        // A change of language is reported as a closing and an opening.
        if (document.isClosed) this.#drop(document);
      }),
      workspace.onWillRenameFiles(() => {
        this.#saveAll();
      }),
      workspace.onDidRenameFiles(({ files }) => {
        for (const { oldUri, newUri } of whyOff(histories.store) ? [] : files)
          histories.attempt(() => {
            histories.store.renamed(pathOf(oldUri), pathOf(newUri));
          });
      }),
      workspace.onWillDeleteFiles(() => {
        this.#saveAll();
      }),
      workspace.onDidDeleteFiles(({ files }) => {
        this.#saveAll();
        for (const uri of whyOff(histories.store) ? [] : files)
          histories.attempt(() => {
            histories.store.removed(pathOf(uri));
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

  /** Starts to track a document, unless it is tracked. Throws if it does not fit into memory. */
  get(document: vscode.TextDocument): TrackedDocument {
    let tracked = this.#tracked.get(document);
    if (!tracked) {
      tracked = new TrackedDocument(this.dynsa, document, this.histories);
      this.#tracked.set(document, tracked);
      this.#inherit(tracked);
    }
    return tracked;
  }

  #opened(document: vscode.TextDocument): void {
    try {
      if (EDITED_SCHEMES.includes(document.uri.scheme)) this.get(document);
    } catch (error) {
      if (!(error instanceof DynsaError || error instanceof StoreError)) throw error; // the next command on it tries again, and says why
    }
  }

  #changed(event: vscode.TextDocumentChangeEvent): void {
    const tracked = this.#tracked.get(event.document);
    try {
      if (!tracked) return;
      const wasEmpty = !tracked.text.length;
      tracked.follow(event);
      const isWhole =
        event.contentChanges.length === 1 &&
        event.contentChanges[0]?.text.length === tracked.text.length;
      this.#inherit(tracked, wasEmpty || isWhole);
      // VS Code tells that an edit has made a document dirty only in a later event.
      setTimeout(() => {
        if (this.#tracked.get(event.document) === tracked && !event.document.isDirty)
          tracked.saved();
      }, RELOAD_MILLISECONDS);
    } catch (error) {
      // A mirror that has missed an edit is of no more use. A new one starts from the stored history.
      this.#drop(event.document);
      if (!(error instanceof DynsaError)) throw error;
    }
  }

  /** VS Code has no event for Save As. So a document that gets the whole text of another counts as its copy. */
  #inherit(tracked: TrackedDocument, isFilled = false): void {
    const { length } = tracked.text;
    if (!length) return;
    const closed = this.#closedSecrets.filter((secret) => secret.length === length);
    const twins = this.all.filter(
      (other) =>
        other !== tracked &&
        other.text.length === length &&
        (isFilled || other.whyPrivate) &&
        other.text.slice() === tracked.text.slice(),
    );
    const digest = closed.length ? digestOf(tracked.text.slice()) : undefined;
    if (
      twins.some((other) => other.whyPrivate) ||
      closed.some((secret) => secret.digest === digest)
    )
      tracked.ownReason ??= 'it is a copy of a private file';
    for (const twin of twins)
      tracked.attempt((stored) => {
        stored.copiedFrom(twin.stored);
      });
  }

  #saveAll(): void {
    for (const tracked of this.all)
      tracked.attempt((stored) => {
        stored.store();
      });
  }

  /** The document whose history is stored under a path, if it is open. */
  withPath(path: string): TrackedDocument | undefined {
    return this.all.find(({ stored }) => stored.info.path === path);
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
