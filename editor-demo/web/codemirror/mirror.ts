// A dynsa text that follows the editor's document.
import type { Text as Document, Transaction } from '@codemirror/state';

import type { Alphabet } from '../patterns/index.js';
import { type Dynsa, DynsaError, type Text, type TextOptions } from '../src/index.js';
import { type EditKind, Steps } from '../src/steps.js';
import { type Job, runJobs } from './idle.js';

/** A long insertion is copied in parts of so many units. */
const PART = 1 << 18;

/** A shorter one is taken whole, so that it can be compared with what it replaces. */
const LONGEST_WHOLE = 1 << 20;

function kindOf(transaction: Transaction): EditKind {
  if (transaction.isUserEvent('undo') || transaction.isUserEvent('redo')) return 'undoing';
  if (transaction.isUserEvent('input.type.compose')) return 'composing';
  if (transaction.isUserEvent('input.type')) return 'typing';
  return transaction.isUserEvent('delete.backward') || transaction.isUserEvent('delete.forward')
    ? 'erasing'
    : 'other';
}

/** Transactions wait in a queue, so that a large one or the first copy can be spread over idle time. */
export class Mirror {
  readonly #jobs: Job[] = [];
  #copy: { text: Text; steps: Steps } | undefined;
  #wholeLength: number;

  constructor(private first: Document | undefined) {
    this.#wholeLength = first?.length ?? 0;
  }

  /** The text, if it equals the document. */
  get text(): Text | undefined {
    return this.#jobs.length ? undefined : this.#copy?.text;
  }

  get alphabet(): Alphabet | undefined {
    return this.#copy?.steps.alphabet;
  }

  get hasWork(): boolean {
    return this.#copy !== undefined && this.#jobs.length > 0;
  }

  /** The share of the document that is copied. */
  get progress(): number {
    return this.text
      ? 1
      : Math.min(1, (this.#copy?.text.length ?? 0) / Math.max(1, this.#wholeLength));
  }

  /** Begins with the document as it was at first, after the history of a stored text if there is one. */
  start(dynsa: Dynsa, options: TextOptions, stored: Text | undefined): void {
    const text = stored ?? dynsa.text('', options);
    this.#copy = { text, steps: new Steps(text) };
    if (this.first) this.#jobs.unshift(this.#load(text, this.first, stored !== undefined));
    this.first = undefined;
  }

  *#load(text: Text, document: Document, isStored: boolean): Job {
    if (isStored) {
      const whole = document.toString();
      text.update(0, text.length, whole);
      this.alphabet?.add(whole);
      text.commit();
    } else {
      yield* this.#replace(0, 0, document);
      text.forget();
    }
  }

  follow(transaction: Transaction): void {
    this.#wholeLength = transaction.newDoc.length;
    this.#jobs.push(this.#apply(transaction, performance.now()));
  }

  *#apply(transaction: Transaction, time: number): Job {
    const edits: [number, number, Document][] = [];
    // The edits are made from left to right, so each starts at its offset in the new document.
    transaction.changes.iterChanges((oldFrom, oldTo, from, _to, insert) =>
      edits.push([from, from + oldTo - oldFrom, insert]),
    );
    this.#change((steps) => {
      steps.begin(kindOf(transaction), time);
    });
    for (const [i, edit] of edits.entries()) {
      if (i > 0) yield;
      yield* this.#replace(...edit);
    }
    this.#change((steps) => {
      steps.end();
    });
  }

  *#replace(from: number, to: number, insert: Document): Job {
    const part = insert.length > LONGEST_WHOLE ? PART : LONGEST_WHOLE;
    this.#change((steps) => {
      steps.replace(from, to, insert.sliceString(0, part));
    });
    for (let done = part; done < insert.length; done += part) {
      yield;
      this.#change((steps) => {
        steps.replace(from + done, from + done, insert.sliceString(done, done + part));
      });
    }
  }

  /** If memory runs out, the index gives way. */
  #change(action: (steps: Steps) => void): void {
    if (!this.#copy) return;
    try {
      action(this.#copy.steps);
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      this.#copy.text.shrinkIndex();
      action(this.#copy.steps);
    }
  }

  catchUp(deadline: number): void {
    if (this.#copy) runJobs(this.#jobs, deadline);
  }

  /** Ends the undo step, after a pause. */
  settle(): void {
    if (this.text)
      this.#change((steps) => {
        steps.settle();
      });
  }

  /** True while work is left. */
  index(milliseconds: number): boolean {
    try {
      return this.text?.index(milliseconds) ?? false;
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      this.text?.shrinkIndex();
      return false;
    }
  }

  free(): void {
    this.#jobs.length = 0;
    this.#copy?.text.free();
    this.#copy = this.first = undefined;
  }
}

function isOutOfMemory(error: unknown): boolean {
  return error instanceof DynsaError && error.code === 'memory';
}
