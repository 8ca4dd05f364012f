// The view plugin, which owns the copy and the finder, and decides what to work on.
//
// A transaction gets one slice of work at once, which is enough for a key. What is left is done in
// idle time, in this order: copying, counting, waiting commands, the list of deleted text, the index.
import {
  type EditorView,
  logException,
  type PluginValue,
  ViewPlugin,
  type ViewUpdate,
} from '@codemirror/view';

import { DynsaError } from '../src/index.js';
import { Copy, type Owner } from './copy.js';
import { Finder } from './finder.js';
import { IdleLoop, type Job, SLICE, timeLeft } from './idle.js';
import type { Mirror } from './mirror.js';
import { haveSameMatches, searchConfig, searchState, wordCharsOf } from './state.js';

/** Work on the current matches. It is dropped if the query changes first. */
export interface Action {
  run(finder: Finder): Job;
  /** It starts again after an edit, where any other is dropped. */
  replaces?: boolean;
}

export class SearchPlugin implements PluginValue, Owner {
  /** Why the mirror had to be given up. */
  failure: Error | undefined;
  /** The milliseconds that the last transaction with an edit took to follow and count. */
  lastEdit = 0;

  #copy: Copy;
  #finder: Finder | undefined;
  #destroyed = false;
  #waiting: Action[] = [];
  /** The work of the first waiting action, once it has begun. */
  #job: Job | undefined;
  readonly #idle = new IdleLoop(
    (deadline) => this.guard(() => this.#workInIdleTime(deadline)) ?? false,
  );

  constructor(private readonly view: EditorView) {
    this.#copy = new Copy(view.state.facet(searchConfig), view.state.doc, this);
    view.dom.ownerDocument.addEventListener('visibilitychange', this.#noteVisibility);
  }

  readonly #noteVisibility = (): void => {
    if (this.view.dom.ownerDocument.hidden) this.#copy.save();
    else void this.#copy.takeInErasure();
  };

  get mirror(): Mirror {
    return this.#copy.mirror;
  }

  get storageError(): Error | undefined {
    return this.#copy.storageError;
  }

  get isReplacing(): boolean {
    return this.#waiting.some((action) => action.replaces);
  }

  isComposing(): boolean {
    return this.view.composing;
  }

  report(error: unknown): void {
    logException(this.view.state, error, 'dynsa');
  }

  fail(error: unknown): void {
    this.failure = error instanceof Error ? error : new Error(String(error));
    this.report(error);
    this.#free();
    this.#redrawSoon();
  }

  guard<Result>(action: () => Result): Result | undefined {
    try {
      return this.failure ? undefined : action();
    } catch (error) {
      this.fail(error);
      return undefined;
    }
  }

  release(): void {
    this.#finder?.free();
    this.#finder = this.#job = undefined;
  }

  refresh(): void {
    if (this.#destroyed) return;
    this.#finder?.restart();
    this.#job = undefined;
    this.#idle.start();
    this.#redrawSoon();
  }

  #redrawSoon(): void {
    setTimeout(() => {
      if (!this.#destroyed && (this.failure ?? this.view.state.field(searchState).tab))
        this.view.dispatch();
    });
  }

  /** The searches for the current query, if the mirror has caught up. */
  get finder(): Finder | undefined {
    const { text, alphabet } = this.mirror;
    const { dynsa } = this.#copy;
    if (!text || !alphabet || !dynsa) return undefined;
    if (this.#finder && !this.#finder.suits(this.view.state)) this.release();
    return (this.#finder ??= new Finder(dynsa, text, alphabet, this.view.state));
  }

  /** The old storage gets the document as it was before this update, and the new one as it is now. */
  #changeStorage(update: ViewUpdate): void {
    this.#copy.save();
    this.#free();
    this.failure = undefined;
    this.#copy = new Copy(update.state.facet(searchConfig), update.state.doc, this);
  }

  update(update: ViewUpdate): void {
    const start = performance.now();
    const now = update.state.field(searchState);
    const before = update.startState.field(searchState, false) ?? now;
    if (update.state.facet(searchConfig).storage !== this.#copy.config.storage) {
      this.#changeStorage(update);
      return;
    }
    if (this.failure) return;
    if (
      !haveSameMatches(now.query, before.query) ||
      update.state.readOnly > update.startState.readOnly
    )
      this.#dropActions();
    if (update.docChanged) {
      for (const transaction of update.transactions)
        if (transaction.docChanged) this.#copy.follow(transaction);
      this.#finder?.restart();
      this.#waiting = this.#waiting.filter((action) => action.replaces);
      this.#job = undefined;
    }
    // A move of the cursor or a new language can change what a word is.
    const mayChangeWords = now.query.wholeWord && now.tab !== undefined;
    if (!update.docChanged && now === before && !(mayChangeWords && this.finder?.isCounting))
      return;
    this.guard(() => this.#answer(start + SLICE));
    if (update.docChanged) this.lastEdit = performance.now() - start;
    this.#idle.start();
  }

  #dropActions(): void {
    this.#waiting = [];
    this.#job = undefined;
  }

  /** Works on what the user is waiting for. False if there was nothing to do. */
  #answer(deadline: number): boolean {
    const { tab } = this.view.state.field(searchState);
    const wasBehind = this.mirror.hasWork;
    this.mirror.catchUp(deadline);
    const finder = tab || this.#waiting.length ? this.finder : undefined;
    const counts = finder?.isCounting === true && (tab === 'find' || this.#waiting.length > 0);
    const lists = finder?.isListing === true && tab === 'deleted';
    if (counts) finder.count(deadline);
    if (lists) finder.list(deadline);
    return wasBehind || counts || lists;
  }

  /** Takes one step of the first action. That is off the list meanwhile, so that its own edit does not start it again. */
  #stepAction(finder: Finder): void {
    const action = this.#waiting.shift();
    if (!action) return;
    const job = this.#job ?? action.run(finder);
    this.#job = undefined;
    if (!job.next().done) {
      this.#waiting.unshift(action);
      this.#job = job;
    } else if (action.replaces) {
      this.#redrawSoon();
    }
  }

  #runActions(deadline: number): void {
    for (let finder; this.#waiting.length && (finder = this.finder);) {
      if (!finder.hasMatches) {
        if (!finder.isCounting) this.#dropActions();
        return;
      }
      try {
        this.#stepAction(finder);
      } catch (error) {
        if (!(error instanceof DynsaError)) throw error;
        finder.error = error;
        this.#redrawSoon();
      }
      if (performance.now() >= deadline) return;
    }
  }

  #workInIdleTime(deadline: number): boolean {
    const answered = this.#answer(deadline);
    this.#runActions(deadline);
    if (answered && this.view.state.field(searchState).tab) this.view.dispatch();
    if (!this.mirror.text) return this.mirror.hasWork;
    this.mirror.text.setWords({ wordChars: wordCharsOf(this.view.state) });
    return answered || this.#waiting.length > 0 || this.mirror.index(timeLeft(deadline));
  }

  /** Starts an action now if the matches are known, and otherwise once they are. */
  request(action: Action): void {
    if (this.failure) return;
    this.#waiting.push(action);
    this.guard(() => {
      this.#answer(performance.now() + SLICE);
      this.#runActions(performance.now() + SLICE);
    });
    if (this.isReplacing) this.#redrawSoon();
    this.#idle.start();
  }

  /** How often the document has a whole word. */
  countWord(word: string, wordChars: string): number {
    const query = this.#copy.dynsa?.query(word, { wholeWord: true, wordChars });
    try {
      return (query && this.mirror.text?.count(query)) ?? 0;
    } finally {
      query?.free();
    }
  }

  listMore(): void {
    this.finder?.listMore();
    this.#idle.start();
  }

  erase(): Promise<void> {
    return this.#copy.erase();
  }

  #free(): void {
    this.#dropActions();
    this.release();
    this.#copy.free();
  }

  destroy(): void {
    this.#destroyed = true;
    this.view.dom.ownerDocument.removeEventListener('visibilitychange', this.#noteVisibility);
    this.#copy.save();
    this.#idle.stop();
    this.#free();
  }
}

export const searchPlugin = ViewPlugin.fromClass(SearchPlugin);

export interface SearchStatus {
  /** The shares of the document that are copied and indexed, from 0 to 1. */
  copied: number;
  indexed: number;
  /** Whether `count` and `current` are final. Only an open panel counts. */
  counted: boolean;
  count: number;
  /** How many matches start at or before the main selection: the k of "k of n". */
  current: number;
  /** The milliseconds that the last edit took to follow and count. */
  lastEdit: number;
  /** Whether a `replaceAll` is under way. */
  replacing: boolean;
  error: Error | undefined;
  /** Why the storage lacks the last save, and so may still have what was erased. */
  storageError: Error | undefined;
}

/** What the panel shows, for an application's own status bar. */
export function getSearchStatus(view: EditorView): SearchStatus {
  const plugin = view.plugin(searchPlugin);
  if (!plugin) throw new RangeError('the editor has no dynsaSearch() extension');
  const { finder, mirror, lastEdit } = plugin;
  const { from } = view.state.selection.main;
  return {
    copied: mirror.progress,
    indexed: mirror.text?.statistics().progress ?? 0,
    counted: finder?.isCounting === false,
    count: finder?.countBefore(view.state) ?? 0,
    current:
      finder?.countBefore(view.state, from < view.state.doc.length ? from + 1 : undefined) ?? 0,
    lastEdit,
    replacing: plugin.isReplacing,
    error: plugin.failure ?? finder?.error,
    storageError: plugin.storageError,
  };
}
