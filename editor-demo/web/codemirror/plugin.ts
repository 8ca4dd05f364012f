// The view plugin, which owns the mirror and the finder, and decides what to work on.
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

import { type Dynsa, DynsaError, load } from '../src/index.js';
import { STEP_PAUSE } from '../src/steps.js';
import { Finder } from './finder.js';
import { IdleLoop, type Job, runJobs, SLICE, timeLeft } from './idle.js';
import { Mirror } from './mirror.js';
import { Saver } from './saver.js';
import { haveSameMatches, searchConfig, searchState } from './state.js';

let sharedDynsa: Promise<Dynsa> | undefined;

/** Work on the current matches. It is dropped if the document or the query changes first. */
export type Action = (finder: Finder) => Job;

export class SearchPlugin implements PluginValue {
  readonly mirror: Mirror;
  /** Why the mirror had to be given up. */
  failure: Error | undefined;
  /** The milliseconds that the last transaction with an edit took to follow and count. */
  lastEdit = 0;

  #dynsa: Dynsa | undefined;
  #finder: Finder | undefined;
  #destroyed = false;
  #pauseTimer: ReturnType<typeof setTimeout> | undefined;
  readonly #saver: Saver | undefined;
  readonly #actions: Job[] = [];
  readonly #idle = new IdleLoop(
    (deadline) => this.#guard(() => this.#workInIdleTime(deadline)) ?? false,
  );

  constructor(private readonly view: EditorView) {
    const { storage } = view.state.facet(searchConfig);
    this.mirror = new Mirror(view.state.doc);
    this.#saver = storage && new Saver(storage, this.#report);
    view.dom.ownerDocument.addEventListener('visibilitychange', this.#save);
    this.#start().catch((error: unknown) => {
      sharedDynsa = undefined;
      this.#fail(error);
    });
  }

  async #start(): Promise<void> {
    const config = this.view.state.facet(searchConfig);
    const options = { words: true, ...config.textOptions };
    const dynsa = await (config.dynsa ?? (sharedDynsa ??= load()));
    const stored = await this.#saver?.open(dynsa, options);
    if (this.#destroyed) {
      stored?.free();
      return;
    }
    this.#dynsa = dynsa;
    this.mirror.start(dynsa, options, stored);
    this.#noteChange();
    this.#idle.start();
  }

  readonly #report = (error: unknown): void => {
    logException(this.view.state, error, 'dynsa');
  };

  #fail(error: unknown): void {
    this.failure = error instanceof Error ? error : new Error(String(error));
    this.#report(error);
    this.#free();
    setTimeout(() => {
      if (!this.#destroyed) this.view.dispatch();
    });
  }

  #guard<Result>(action: () => Result): Result | undefined {
    try {
      return this.failure ? undefined : action();
    } catch (error) {
      this.#fail(error);
      return undefined;
    }
  }

  /** The searches for the current query, if the mirror has caught up. */
  get finder(): Finder | undefined {
    const { text } = this.mirror;
    if (!text || !this.#dynsa) return undefined;
    return (this.#finder ??= new Finder(
      this.#dynsa,
      text,
      this.view.state.field(searchState).query,
    ));
  }

  update(update: ViewUpdate): void {
    const start = performance.now();
    const { query } = update.state.field(searchState);
    const before = update.startState.field(searchState, false)?.query ?? query;
    if (this.failure) return;
    if (update.docChanged || !haveSameMatches(query, before)) this.#actions.length = 0;
    if (this.#finder && !haveSameMatches(query, this.#finder.spec)) {
      this.#finder.free();
      this.#finder = undefined;
    }
    if (update.docChanged) {
      for (const transaction of update.transactions)
        if (transaction.docChanged) this.mirror.follow(transaction);
      this.#finder?.restart();
      this.#noteChange();
    }
    if (
      !update.docChanged &&
      update.state.field(searchState) === update.startState.field(searchState, false)
    )
      return;
    this.#guard(() => this.#answer(start + SLICE));
    if (update.docChanged) this.lastEdit = performance.now() - start;
    this.#idle.start();
  }

  /** Works on what the user is waiting for. False if there was nothing to do. */
  #answer(deadline: number): boolean {
    const { tab } = this.view.state.field(searchState);
    const wasBehind = this.mirror.hasWork;
    this.mirror.catchUp(deadline);
    const finder = tab || this.#actions.length ? this.finder : undefined;
    const counts = finder?.isCounting === true && (tab === 'find' || this.#actions.length > 0);
    const lists = finder?.isListing === true && tab === 'deleted';
    if (counts) finder.count(deadline);
    if (lists) finder.list(deadline);
    return wasBehind || counts || lists;
  }

  #runActions(deadline: number): void {
    if (!this.#actions.length || !this.finder) return;
    try {
      if (this.finder.matches) runJobs(this.#actions, deadline);
      else if (!this.finder.isCounting) this.#actions.length = 0;
    } catch (error) {
      if (!(error instanceof DynsaError)) throw error;
      this.#actions.length = 0;
      this.finder.error = error;
      this.view.dispatch();
    }
  }

  #workInIdleTime(deadline: number): boolean {
    const answered = this.#answer(deadline);
    this.#runActions(deadline);
    if (answered && this.view.state.field(searchState).tab) this.view.dispatch();
    if (!this.mirror.text) return this.mirror.hasWork;
    return answered || this.#actions.length > 0 || this.mirror.index(timeLeft(deadline));
  }

  /** Starts an action now if the matches are known, and otherwise once they are. */
  request(action: Action): void {
    this.#actions.push(this.#perform(action));
    this.#guard(() => {
      this.#answer(performance.now() + SLICE);
      this.#runActions(performance.now() + SLICE);
    });
    this.#idle.start();
  }

  *#perform(action: Action): Job {
    if (this.finder) yield* action(this.finder);
  }

  listMore(): void {
    this.finder?.listMore();
    this.#idle.start();
  }

  /** False while the mirror is behind. */
  forget(): boolean {
    const { text } = this.mirror;
    if (!text) return false;
    text.forget();
    this.#finder?.restart();
    this.#saver?.noteChange();
    this.#save();
    this.#idle.start();
    return true;
  }

  #noteChange(): void {
    this.#saver?.noteChange();
    this.#afterPause(STEP_PAUSE);
  }

  #afterPause(milliseconds: number): void {
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = setTimeout(() => {
      const wait = this.#saver?.wait;
      this.#guard(() => {
        this.mirror.settle();
      });
      if (wait === 0 && this.mirror.text && !this.view.composing) this.#save();
      else if (wait !== undefined && !this.failure) this.#afterPause(Math.max(wait, STEP_PAUSE));
    }, milliseconds);
  }

  readonly #save = (): void => {
    if (!this.#saver) return;
    this.#guard(() => {
      this.mirror.catchUp(Infinity);
    });
    if (this.mirror.text) this.#saver.save(this.mirror.text);
  };

  #free(): void {
    this.#idle.stop();
    this.#actions.length = 0;
    this.#finder?.free();
    this.#finder = undefined;
    this.mirror.free();
  }

  destroy(): void {
    this.#destroyed = true;
    clearTimeout(this.#pauseTimer);
    this.view.dom.ownerDocument.removeEventListener('visibilitychange', this.#save);
    this.#save();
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
  error: Error | undefined;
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
    count: finder?.countBefore() ?? 0,
    current: finder?.countBefore(from < view.state.doc.length ? from + 1 : undefined) ?? 0,
    lastEdit,
    error: plugin.failure ?? finder?.error,
  };
}
