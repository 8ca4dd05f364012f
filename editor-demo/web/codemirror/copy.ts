// One document's mirror together with its stored history: when that is loaded, saved and erased.
import type { Text as Document, Transaction } from '@codemirror/state';

import { type Dynsa, load, type TextOptions } from '../src/index.js';
import { STEP_PAUSE } from '../src/steps.js';
import { Mirror } from './mirror.js';
import { Saver } from './saver.js';
import type { SearchConfig } from './state.js';

/** Finding waits so many milliseconds for the stored history. If that comes later, the mirror is made anew. */
const LOAD_PATIENCE = 200;

let sharedDynsa: Promise<Dynsa> | undefined;

/** What a copy needs from its plugin. */
export interface Owner {
  /** Runs an action, unless the copy has been given up. An exception gives the copy up. */
  guard(action: () => void): void;
  fail(error: unknown): void;
  report(error: unknown): void;
  /** The mirror is about to be replaced. */
  release(): void;
  /** The mirror, its history or the state of the storage has changed, outside any transaction. */
  refresh(): void;
  isComposing(): boolean;
}

export class Copy {
  mirror: Mirror;
  dynsa: Dynsa | undefined;

  readonly #saver: Saver | undefined;
  readonly #started: Promise<void>;
  /** While the stored history is awaited: all that a new mirror would have to follow. */
  #beforeLoad: { first: Document; transactions: Transaction[] } | undefined;
  #isFreed = false;
  #pauseTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly config: SearchConfig,
    first: Document,
    private readonly owner: Owner,
  ) {
    this.mirror = new Mirror(first);
    this.#saver =
      config.storage &&
      new Saver(config.storage, (error) => {
        owner.report(error);
      });
    this.#beforeLoad = this.#saver && { first, transactions: [] };
    this.#started = this.#start({ words: true, ...config.textOptions }).catch((error: unknown) => {
      sharedDynsa = undefined;
      if (!this.#isFreed) owner.fail(error);
    });
  }

  get storageError(): Error | undefined {
    return this.#saver?.error;
  }

  async #start(options: TextOptions): Promise<void> {
    const dynsa = await (this.config.dynsa ?? (sharedDynsa ??= load()));
    const loaded = this.#saver?.open(dynsa, options).then((stored) => {
      const before = this.#beforeLoad;
      this.#beforeLoad = undefined;
      if (!stored || !before) {
        stored?.free();
        if (this.dynsa && !this.#isFreed) this.#noteChange();
        return;
      }
      this.owner.release();
      this.mirror.free();
      this.mirror = new Mirror(before.first);
      for (const transaction of before.transactions) this.mirror.follow(transaction);
      this.mirror.start(dynsa, options, stored);
      this.#begin(dynsa);
    });
    if (loaded)
      await Promise.race([loaded, new Promise((resolve) => setTimeout(resolve, LOAD_PATIENCE))]);
    if (this.#isFreed || this.dynsa) return;
    this.mirror.start(dynsa, options, undefined);
    this.#begin(dynsa);
  }

  #begin(dynsa: Dynsa): void {
    this.dynsa = dynsa;
    this.#saver?.noteChange();
    this.#afterPause(STEP_PAUSE);
    this.owner.refresh();
  }

  follow(transaction: Transaction): void {
    this.mirror.follow(transaction);
    this.#beforeLoad?.transactions.push(transaction);
    this.#noteChange();
  }

  #noteChange(): void {
    // What is deleted after an erasure elsewhere must be kept, so that is looked for at once.
    if (this.#saver?.noteChange()) void this.takeInErasure();
    this.#afterPause(STEP_PAUSE);
  }

  #afterPause(milliseconds: number): void {
    clearTimeout(this.#pauseTimer);
    this.#pauseTimer = setTimeout(() => {
      const wait = this.#saver?.wait;
      this.owner.guard(() => {
        this.mirror.settle();
        if (wait === 0 && this.mirror.text && !this.owner.isComposing())
          void this.takeInErasure().then(() => {
            this.save();
          });
        else if (wait !== undefined) this.#afterPause(Math.max(wait, STEP_PAUSE));
      });
    }, milliseconds);
  }

  #catchUp(): void {
    this.owner.guard(() => {
      this.mirror.catchUp(Infinity);
    });
  }

  #forget(time: number): void {
    this.#catchUp();
    const { text } = this.mirror;
    if (!text) return;
    text.forget();
    text.note = String(time);
    this.owner.refresh();
  }

  /** Forgets the history if another editor has erased the stored one. */
  async takeInErasure(): Promise<void> {
    const time = (this.dynsa && (await this.#saver?.erasureElsewhere(this.dynsa))) ?? 0;
    if (!time || this.#isFreed) return;
    this.#catchUp();
    if (time > Number(this.mirror.text?.note)) this.#forget(time);
  }

  save(): void {
    if (!this.#saver || this.#isFreed) return;
    this.#catchUp();
    if (this.mirror.text)
      this.#saver.save(this.mirror.text).catch(() => {
        this.owner.refresh();
      });
  }

  async erase(): Promise<void> {
    this.#beforeLoad = undefined;
    if (!this.dynsa) await this.#started;
    this.#catchUp();
    const { text } = this.mirror;
    if (!text)
      throw new Error('the history cannot be erased, since the editor has no copy of its document');
    this.#forget(Math.max(Date.now(), Number(text.note) + 1));
    try {
      await this.#saver?.save(text, true);
    } finally {
      this.owner.refresh();
    }
  }

  free(): void {
    this.#isFreed = true;
    this.#beforeLoad = undefined;
    clearTimeout(this.#pauseTimer);
    this.mirror.free();
  }
}
