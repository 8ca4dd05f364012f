// The buttons above a search box, which choose the options of its query.
import type { PatternOptions } from 'dynsa/patterns';
import * as vscode from 'vscode';

const BUTTONS = [
  { iconPath: new vscode.ThemeIcon('case-sensitive'), tooltip: 'match case' },
  { iconPath: new vscode.ThemeIcon('whole-word'), tooltip: 'whole words' },
  { iconPath: new vscode.ThemeIcon('symbol-text'), tooltip: 'loose' },
  { iconPath: new vscode.ThemeIcon('search-fuzzy'), tooltip: 'typos' },
  { iconPath: new vscode.ThemeIcon('regex'), tooltip: 'regular expression' },
] as const;

const [MATCH_CASE, WHOLE_WORDS, LOOSE, TYPOS, REGEX] = BUTTONS;
const EXCLUSIVE: readonly vscode.QuickInputButton[] = [LOOSE, TYPOS, REGEX];

export class Toggles {
  readonly buttons: readonly vscode.QuickInputButton[] = BUTTONS;
  readonly #on = new Set<vscode.QuickInputButton>();

  /** Each of loose, typos and regular expression turns the others off. */
  flip(button: vscode.QuickInputButton): void {
    if (this.#on.delete(button)) return;
    if (EXCLUSIVE.includes(button)) for (const other of EXCLUSIVE) this.#on.delete(other);
    this.#on.add(button);
  }

  get isRegex(): boolean {
    return this.#on.has(REGEX);
  }

  /** A title, with the options that are on. */
  describe(title: string): string {
    const names = BUTTONS.filter((button) => this.#on.has(button)).map(({ tooltip }) => tooltip);
    return names.length ? `${title} (${names.join(', ')})` : title;
  }

  /** A word is what VS Code's own search takes for one in that document, or with none by default. */
  options(document?: vscode.TextDocument): PatternOptions {
    return {
      ignoreCase: !this.#on.has(MATCH_CASE),
      wholeWord: this.#on.has(WHOLE_WORDS),
      loose: this.#on.has(LOOSE),
      typos: this.#on.has(TYPOS),
      regexp: this.isRegex,
      anyNewline: true,
      wordSeparators: vscode.workspace
        .getConfiguration('editor', document)
        .get<string>('wordSeparators'),
    };
  }
}
