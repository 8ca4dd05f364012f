// Loading and saving history through an application's HistoryStorage.
//
// A saved text's note has the time of its last erasure. An editor that finds a later one in the
// storage than its own forgets its history too, so that a second tab does not bring it back.
import type { Dynsa, Text, TextOptions } from '../src/index.js';
import type { HistoryStorage } from './state.js';

/** A save copies the whole text. The next waits so many times as long as the last one took. */
const WAIT_FACTOR = 50;

/** A save that has failed is tried again after so many milliseconds, and then after twice as many each time. */
const FIRST_RETRY = 1000;

type Bytes = Uint8Array<ArrayBuffer>;

/** The saves of all editors that are under way. A load waits for them, since two storage objects may stand for one place. */
const underWay = new Set<Promise<unknown>>();

/** The way to one storage object. It outlives an editor, and so does a save that is yet to succeed. */
class Outbox {
  static readonly #all = new WeakMap<HistoryStorage, Outbox>();

  /** The newest bytes, until the storage has taken them. */
  #unsaved: Bytes | undefined;
  #last: Promise<unknown> = Promise.resolve();

  private constructor(private readonly storage: HistoryStorage) {}

  static of(storage: HistoryStorage): Outbox {
    const outbox = Outbox.#all.get(storage) ?? new Outbox(storage);
    Outbox.#all.set(storage, outbox);
    return outbox;
  }

  get isBehind(): boolean {
    return this.#unsaved !== undefined;
  }

  async load(): Promise<Uint8Array | null | undefined> {
    if (!this.#unsaved) await Promise.all(underWay);
    return this.#unsaved ?? this.storage.load();
  }

  /** Saves reach the application in their order, one at a time. */
  save(bytes: Bytes, retry = FIRST_RETRY): Promise<void> {
    this.#unsaved = bytes;
    const saved = this.#last.then(async () => {
      await this.storage.save(bytes);
      if (this.#unsaved === bytes) this.#unsaved = undefined;
    });
    const settled = (this.#last = saved.catch(() => {
      setTimeout(() => {
        if (this.#unsaved === bytes) this.save(bytes, 2 * retry).catch(() => undefined);
      }, retry);
    }));
    underWay.add(settled);
    void settled.then(() => underWay.delete(settled));
    return saved;
  }
}

/** The two ends of a saved text have its note and the checksums of all the rest. */
function fingerprintOf(bytes: Uint8Array): string {
  return [bytes.length, bytes.subarray(0, 256), bytes.subarray(-256)].join();
}

export class Saver {
  #error: Error | undefined;
  readonly #outbox: Outbox;
  /** Until a load has answered, a save could overwrite a sound history. */
  #maySave = false;
  #changed = false;
  #notBefore = 0;
  /** The fingerprint of what this editor last loaded or saved. */
  #fingerprint = '';

  constructor(
    storage: HistoryStorage,
    private readonly report: (error: unknown) => void,
  ) {
    this.#outbox = Outbox.of(storage);
  }

  /** Why the storage lacks the last save, if it does. */
  get error(): Error | undefined {
    return this.#outbox.isBehind ? this.#error : undefined;
  }

  /** Loads the stored text, if there is one. A damaged one is replaced at the next save. */
  async open(dynsa: Dynsa, options: TextOptions): Promise<Text | undefined> {
    try {
      const bytes = await this.#outbox.load();
      this.#maySave = true;
      if (!bytes) return undefined;
      this.#fingerprint = fingerprintOf(bytes);
      return dynsa.open(bytes, options);
    } catch (error) {
      this.#maySave &&= error instanceof Error && 'code' in error && error.code === 'format';
      this.report(error);
      return undefined;
    }
  }

  /** The time of the last erasure of what another editor has stored meanwhile; or 0. */
  async erasureElsewhere(dynsa: Dynsa): Promise<number> {
    try {
      const bytes = this.#maySave ? await this.#outbox.load() : undefined;
      if (!bytes || fingerprintOf(bytes) === this.#fingerprint) return 0;
      this.#fingerprint = fingerprintOf(bytes);
      const stored = dynsa.open(bytes);
      const time = Number(stored.note);
      stored.free();
      return time;
    } catch (error) {
      this.report(error);
      return 0;
    }
  }

  /** Notes that there is something to save. True if there was nothing before. */
  noteChange(): boolean {
    const wasSaved = !this.#changed;
    this.#changed = true;
    return wasSaved;
  }

  /** The milliseconds until a save is due; undefined if there is nothing to save. */
  get wait(): number | undefined {
    return this.#changed && this.#maySave
      ? Math.max(0, this.#notBefore - performance.now())
      : undefined;
  }

  /** With `overwrites`, it saves even what has not changed, and in place of what could not be loaded. */
  async save(text: Text, overwrites = false): Promise<void> {
    this.#maySave ||= overwrites;
    if (this.wait === undefined && !overwrites) return;
    this.#changed = false;
    this.#error = undefined;
    try {
      const start = performance.now();
      const bytes = text.save({ index: false });
      this.#fingerprint = fingerprintOf(bytes);
      this.#notBefore = start + WAIT_FACTOR * (performance.now() - start);
      await this.#outbox.save(bytes);
    } catch (error) {
      this.#error = error instanceof Error ? error : new Error(String(error));
      this.report(error);
      throw error;
    }
  }
}
