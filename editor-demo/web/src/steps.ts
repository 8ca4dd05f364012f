// Where the undo steps of an editor's copy end. The CodeMirror and VS Code extensions share this.
import { Alphabet } from './alphabet.js';
import type { Text } from './text.js';
import { isHighSurrogate, isLowSurrogate } from './wtf8.js';

/** A run of edits of one of the first three kinds is one step. Any other edit is a step of its own. */
export type EditKind = 'typing' | 'erasing' | 'composing' | 'undoing' | 'other';

/** A pause of so many milliseconds also ends a run. */
export const STEP_PAUSE = 1000;

/** A replacement that removes and inserts so many units may keep much, as a reload or a formatter does. */
const DIFF_FROM = 256;

/**
 * History has only the net changes of a step. So a step ends when typing turns into erasing, or what
 * was typed and then deleted would not be found.
 */
export class Steps {
  /** The characters that `replace` has put in. A host adds what it gives the text in other ways. */
  readonly alphabet = new Alphabet();
  #kind: EditKind = 'other';
  #time = 0;

  constructor(private readonly text: Text) {}

  /** Call this before the edits of one transaction. A composition goes on however long it pauses. */
  begin(kind: EditKind, time: number): void {
    if (kind !== this.#kind || (time - this.#time > STEP_PAUSE && kind !== 'composing'))
      this.text.commit();
    this.#kind = kind;
    this.#time = time;
  }

  replace(from: number, to: number, insert: string): void {
    if (to - from >= DIFF_FROM && insert.length >= DIFF_FROM) this.text.update(from, to, insert);
    else this.text.replace(from, to, insert);
    // An edit can complete a surrogate pair at either of its ends.
    const end = from + insert.length;
    const around = (at: number): string =>
      this.text.slice(Math.max(0, at - 1), Math.min(this.text.length, at + 1));
    this.alphabet.add(insert);
    if (!insert || isLowSurrogate(insert.charCodeAt(0))) this.alphabet.add(around(from));
    if (isHighSurrogate(insert.charCodeAt(insert.length - 1))) this.alphabet.add(around(end));
  }

  end(): void {
    if (this.#kind === 'undoing') this.text.commitOrCheckout();
    else if (this.#kind === 'other') this.text.commit();
  }

  /** Ends the step after a pause. A version's date is that of its commit, which should not wait for the next edit. */
  settle(): void {
    if (this.#kind !== 'composing') this.text.commit();
  }
}
