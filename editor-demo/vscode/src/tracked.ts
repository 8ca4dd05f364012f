// An open document, with its mirror and its place in the store.
import type { Dynsa, StoredDocument, Text } from 'dynsa';
import type { Alphabet } from 'dynsa/patterns';
import { STEP_PAUSE } from 'dynsa/steps';
import * as vscode from 'vscode';

import type { Histories } from './histories.js';
import { Mirror } from './mirror.js';
import { pathOf } from './paths.js';
import { isExcludedFromLocalHistory, whyOff } from './policy.js';

const POLL_MILLISECONDS = 250;

export class TrackedDocument {
  readonly stored: StoredDocument;
  /** Why the extension, and not the library, takes the document for private. Once set, it stays. */
  ownReason: string | undefined;

  readonly #mirror: Mirror;
  #told = false;
  #poller: NodeJS.Timeout | undefined;
  #lastEdit = 0;

  constructor(
    readonly dynsa: Dynsa,
    readonly document: vscode.TextDocument,
    private readonly histories: Histories,
  ) {
    const { uri } = document;
    // An unnamed text can have a path too, of a file that is yet to be. That tells whether it is private.
    const isUnborn = uri.scheme === 'untitled' && uri.path.startsWith('/');
    const path = pathOf(isUnborn ? uri.with({ scheme: 'file', authority: '' }) : uri);
    this.stored = histories.store.open(path, this.#isAllowed() ? 'storing' : 'in memory');
    try {
      this.#mirror = new Mirror(document, this.stored.text);
    } catch (error) {
      this.stored.close();
      throw error;
    }
    // A document with unsaved changes from an earlier run does not equal its file, but it is the first text known.
    if (!document.isDirty || !this.stored.info.hasPast) this.saved();
    this.text.commit();
    const { wasDamaged, cannotBeRead, wasRemoved } = this.stored.info;
    if (wasDamaged) histories.warn('a stored history is damaged or too new, so it starts afresh');
    if (cannotBeRead) histories.warn('history is not being stored: the folder cannot be used');
    if (wasRemoved) void offerRemoved();
  }

  get text(): Text {
    return this.#mirror.text;
  }

  get alphabet(): Alphabet {
    return this.#mirror.alphabet;
  }

  #isAllowed(): boolean {
    if (isExcludedFromLocalHistory(this.document))
      this.ownReason ??= 'workbench.localHistory.exclude lists it';
    return !whyOff(this.histories.store, this.document) && !this.ownReason;
  }

  get whyPrivate(): string | undefined {
    return this.ownReason ?? this.stored.info.whyPrivate;
  }

  /** Why its history is not stored, as a clause that follows "because". It judges the file and the text anew. */
  whyNotStored(): string | undefined {
    this.#isAllowed();
    this.stored.checkPrivacy();
    return whyOff(this.histories.store, this.document) ?? this.whyPrivate;
  }

  /** Passes on the settings, which can change at any time, and then acts on the store. */
  attempt<Result>(action: (stored: StoredDocument) => Result): Result | undefined {
    return this.histories.attempt(() => {
      this.stored.allow(this.#isAllowed());
      return action(this.stored);
    });
  }

  /** Tells the store whether the settings now allow this document a history. */
  followSettings(): void {
    this.attempt(() => undefined);
  }

  follow(event: vscode.TextDocumentChangeEvent): void {
    if (!event.contentChanges.length && this.#mirror.isInStep) return;
    // What is deleted after an erasing must be kept, so the erasing is looked for first.
    if (!this.#poller) this.attempt((stored) => stored.poll());
    this.#mirror.follow(event);
    this.#lastEdit = performance.now();
    this.#pollSoon();
  }

  /** The document now equals its file, after a save or a reload. */
  saved(): void {
    this.attempt((stored) => {
      stored.saved();
    });
    this.#pollSoon();
  }

  #pollSoon(): void {
    this.#poller ??= setInterval(() => {
      this.#poll();
    }, POLL_MILLISECONDS);
  }

  #poll(): void {
    const hasPaused = performance.now() - this.#lastEdit >= STEP_PAUSE;
    if (hasPaused) this.#mirror.settle();
    // After a failure, the store tries again by itself.
    if ((this.attempt((stored) => stored.poll()) ?? true) || !hasPaused) return;
    clearInterval(this.#poller);
    this.#poller = undefined;
    if (!this.#lastEdit || whyOff(this.histories.store, this.document)) return;
    const reason = this.whyPrivate;
    if (!reason) void this.histories.tellOfStoring();
    else if (!this.#told)
      vscode.window.setStatusBarMessage(`dynsa: no history is stored, because ${reason}`, 10_000);
    this.#told ||= reason !== undefined;
  }

  dispose(): void {
    clearInterval(this.#poller);
    this.followSettings();
    this.#mirror.dispose();
  }
}

async function offerRemoved(): Promise<void> {
  const show = 'Show what it had';
  if (await vscode.window.showInformationMessage('dynsa: a file of this name was removed.', show))
    await vscode.commands.executeCommand('dynsa.searchDeleted');
}
