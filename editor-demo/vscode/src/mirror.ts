// A dynsa text that follows a document.
import { DynsaError, type Text } from 'dynsa';
import type { Alphabet } from 'dynsa/patterns';
import { type EditKind, Steps } from 'dynsa/steps';
import * as vscode from 'vscode';

/** A shorter text is scanned in well under a millisecond. */
const INDEX_FROM = 1 << 20;

const SLICE = 5;

export class Mirror {
  readonly #steps: Steps;
  /** What the current run of typing has inserted. */
  #typed = { from: 0, to: 0 };
  #indexTimer: NodeJS.Timeout | undefined;

  /** It takes over a text, and leaves the difference to the document as edits that are not committed. */
  constructor(
    private readonly document: vscode.TextDocument,
    readonly text: Text,
  ) {
    this.#steps = new Steps(text);
    this.#copyAll();
    this.#indexLater();
  }

  get alphabet(): Alphabet {
    return this.#steps.alphabet;
  }

  /** Whether the text has the document's length. */
  get isInStep(): boolean {
    return (
      this.text.length === this.document.offsetAt(new vscode.Position(this.document.lineCount, 0))
    );
  }

  #copyAll(): void {
    this.text.update(0, this.text.length, this.document.getText());
    this.alphabet.add(this.document.getText());
  }

  /** Input methods and completion replace what was just typed. That counts as typing too. */
  #kindOf({ reason, contentChanges }: vscode.TextDocumentChangeEvent): EditKind {
    const CHARACTER = 2; // a surrogate pair, or CRLF
    const typed = this.#typed;
    if (reason !== undefined) return 'undoing';
    if (contentChanges.every(({ text, rangeLength }) => !text && rangeLength <= CHARACTER))
      return 'erasing';
    const types = contentChanges.every(({ text, rangeOffset, rangeLength }) =>
      rangeLength
        ? text !== '' && rangeOffset >= typed.from && rangeOffset + rangeLength === typed.to
        : text.length <= CHARACTER,
    );
    return types ? 'typing' : 'other';
  }

  follow(event: vscode.TextDocumentChangeEvent): void {
    const kind = this.#kindOf(event);
    this.#steps.begin(kind, performance.now());
    for (const { rangeOffset: from, rangeLength, text } of event.contentChanges) {
      this.#steps.replace(from, from + rangeLength, text);
      const goesOn = from + rangeLength === this.#typed.to;
      this.#typed =
        kind === 'typing'
          ? { from: goesOn ? this.#typed.from : from, to: from + text.length }
          : { from: 0, to: 0 };
    }
    // A change of the line endings can come without edits.
    if (!this.isInStep) {
      this.#copyAll();
      this.text.commit();
    }
    this.#steps.end();
    this.#indexLater();
  }

  /** Ends the undo step, after a pause. */
  settle(): void {
    this.#steps.settle();
    this.#typed = { from: 0, to: 0 };
  }

  #indexLater(): void {
    if (this.#indexTimer || this.text.length < INDEX_FROM) return;
    this.#indexTimer = setTimeout(() => {
      this.#indexTimer = undefined;
      try {
        if (this.text.index(SLICE)) this.#indexLater();
      } catch (error) {
        if (!(error instanceof DynsaError)) throw error;
        this.text.shrinkIndex();
      }
    }, 1);
  }

  dispose(): void {
    clearTimeout(this.#indexTimer);
    this.text.free();
  }
}
