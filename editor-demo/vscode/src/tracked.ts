// An open document, with its mirror and its stored history.
import { randomUUID } from 'node:crypto';

import type { Dynsa, Text } from 'dynsa';
import { STEP_PAUSE } from 'dynsa/steps';
import type * as vscode from 'vscode';

import type { Histories } from './histories.js';
import { Mirror } from './mirror.js';
import { isPrivate } from './privacy.js';

/** Documents of other schemes, such as output and diffs, are searched but never stored. */
export const STORED_SCHEMES = ['file', 'untitled', 'vscode-vfs'];

/** A save copies the whole text. The next waits so many times as long as the last one took. */
const WAIT_FACTOR = 20;

export class TrackedDocument {
  /** What its history is stored under. VS Code uses the names of unnamed texts again. */
  readonly uri: string;
  /** The stored history that the mirror has all of. */
  stored: string | undefined;
  /** Once true, it stays so. */
  isPrivate = false;

  readonly #mirror: Mirror;
  #erasureStamp: string | undefined;
  #changed = false;
  #timer: NodeJS.Timeout | undefined;
  #notBefore = 0;

  constructor(
    dynsa: Dynsa,
    readonly document: vscode.TextDocument,
    private readonly histories: Histories,
  ) {
    this.uri = (
      document.isUntitled ? document.uri.with({ fragment: randomUUID() }) : document.uri
    ).toString();
    this.#checkPrivacy();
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

  get usesStore(): boolean {
    return (
      STORED_SCHEMES.includes(this.document.uri.scheme) && this.histories.isEnabled(this.document)
    );
  }

  #checkPrivacy(): void {
    this.isPrivate ||= this.document.uri.scheme === 'file' && isPrivate(this.document.uri.fsPath);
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
    this.#checkPrivacy();
    if (!this.#changed || this.isPrivate || !this.usesStore) return;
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
