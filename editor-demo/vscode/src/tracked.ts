// An open document, with its mirror and its stored history.
import type { Dynsa, Text } from 'dynsa';
import type { Alphabet } from 'dynsa/patterns';
import { STEP_PAUSE } from 'dynsa/steps';
import * as vscode from 'vscode';

import type { Histories } from './histories.js';
import { Mirror } from './mirror.js';

/** A save copies the whole text. The next waits so many times as long as the last one took. */
const WAIT_FACTOR = 20;

export class TrackedDocument {
  /** What its history is stored under. */
  readonly uri: string;
  /** The stored history that the mirror has all of. */
  stored: string | undefined;
  /** Once it has a reason, it keeps it. */
  whyPrivate: string | undefined;

  readonly #mirror: Mirror;
  #erasureStamp: string | undefined;
  #changed = false;
  #told = false;
  #timer: NodeJS.Timeout | undefined;
  #notBefore = 0;

  constructor(
    readonly dynsa: Dynsa,
    readonly document: vscode.TextDocument,
    private readonly histories: Histories,
  ) {
    this.uri = document.uri.toString();
    this.whyPrivate = histories.policy.whyPrivate(document);
    this.#erasureStamp = histories.attempt(() => histories.store.erasureStamp(this.uri));
    const opened = this.usesStore
      ? histories.attempt(() => histories.openNewest(dynsa, this.uri, document))
      : undefined;
    const before = opened?.text.commit();
    this.stored = opened?.name;
    this.#mirror = new Mirror(dynsa, document, opened?.text);
    if (opened && this.text.commit() !== before) this.#saveLater();
  }

  get text(): Text {
    return this.#mirror.text;
  }

  get alphabet(): Alphabet {
    return this.#mirror.alphabet;
  }

  get usesStore(): boolean {
    return !this.histories.policy.whyOff(this.document);
  }

  /** Why its history is not stored, as a clause that follows "because". It judges the file and the text anew. */
  whyNotStored(): string | undefined {
    const { policy } = this.histories;
    this.whyPrivate ??= policy.whyPrivate(this.document, this.text);
    return policy.whyOff(this.document) ?? this.whyPrivate;
  }

  follow(event: vscode.TextDocumentChangeEvent): void {
    if (!event.contentChanges.length && this.#mirror.isInStep) return;
    // What is deleted after an erasing must be kept, so the erasing is looked for first.
    if (!this.#changed) this.forgetIfErased();
    this.#mirror.follow(event);
    this.#saveLater();
  }

  #saveLater(): void {
    this.#changed = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#mirror.settle();
      this.#timer = setTimeout(() => {
        this.save();
      }, this.#notBefore - performance.now());
    }, STEP_PAUSE);
  }

  /** Forgets the history if any window has erased it. True if one has. */
  forgetIfErased(): boolean {
    const stamp = this.histories.attempt(() => this.histories.store.erasureStamp(this.uri));
    if (stamp === undefined || stamp === this.#erasureStamp) return false;
    this.#erasureStamp = stamp;
    this.#changed = false;
    this.text.forget();
    return true;
  }

  save(): void {
    const { histories } = this;
    const start = performance.now();
    this.forgetIfErased();
    if (!this.#changed || !this.usesStore) return;
    const reason = this.whyNotStored();
    if (reason) {
      if (!this.#told)
        vscode.window.setStatusBarMessage(`dynsa: no history is stored, because ${reason}`, 10_000);
      this.#told = true;
      return;
    }
    histories.attempt(() => {
      const name = histories.write(this.uri, this.text);
      this.#changed = false;
      if (name === undefined) return;
      if (this.stored !== undefined) histories.store.remove(this.stored);
      this.stored = name;
      if (this.forgetIfErased()) histories.store.remove(name);
      histories.trim();
    });
    this.#notBefore = start + WAIT_FACTOR * (performance.now() - start);
  }

  dispose(): void {
    clearTimeout(this.#timer);
    this.save();
    this.#mirror.dispose();
  }
}
