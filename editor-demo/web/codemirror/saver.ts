// Loading and saving history through an application's HistoryStorage.
import type { Dynsa, Text, TextOptions } from '../src/index.js';
import type { HistoryStorage } from './state.js';

/** A save copies the whole text. The next waits so many times as long as the last one took. */
const WAIT_FACTOR = 50;

export class Saver {
  #readable = false;
  #changed = false;
  #notBefore = 0;
  /** Saves reach the application in their order, one at a time. */
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly storage: HistoryStorage,
    private readonly report: (error: unknown) => void,
  ) {}

  /** A damaged history is replaced. If `load` fails, nothing is saved, since that could overwrite a sound one. */
  async open(dynsa: Dynsa, options: TextOptions): Promise<Text | undefined> {
    try {
      const bytes = await this.storage.load();
      this.#readable = true;
      return bytes ? dynsa.open(bytes, options) : undefined;
    } catch (error) {
      this.#readable &&= error instanceof Error && 'code' in error && error.code === 'format';
      this.report(error);
      return undefined;
    }
  }

  noteChange(): void {
    this.#changed = this.#readable;
  }

  /** The milliseconds until a save is due; undefined if there is nothing to save. */
  get wait(): number | undefined {
    return this.#changed ? Math.max(0, this.#notBefore - performance.now()) : undefined;
  }

  save(text: Text): void {
    if (!this.#changed) return;
    this.#changed = false;
    try {
      const start = performance.now();
      const bytes = text.save({ index: false });
      this.#notBefore = start + WAIT_FACTOR * (performance.now() - start);
      this.#last = this.#last.then(() => this.storage.save(bytes)).catch(this.report);
    } catch (error) {
      this.report(error);
    }
  }
}
