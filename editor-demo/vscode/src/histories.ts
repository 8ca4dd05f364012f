// How a stored history is found for a document, and how a new one is stored.
import { existsSync } from 'node:fs';

import { type Dynsa, DynsaError, type Text } from 'dynsa';
import * as vscode from 'vscode';

import type { Policy } from './policy.js';
import { digestOf, type Entry, Store } from './store.js';

const TOLD = 'toldOfStorage';

/** Whether the file is known to be gone. So is an unnamed text, of which release 0.2 stored histories. */
export function isGone(uri: vscode.Uri): boolean {
  return uri.scheme === 'untitled' || (uri.scheme === 'file' && !existsSync(uri.fsPath));
}

export class Histories {
  readonly store: Store;
  #complained = false;
  #told: boolean;
  /** Bytes written since the folder was last trimmed. The first write trims it. */
  #written = Infinity;

  constructor(
    private readonly context: vscode.ExtensionContext,
    readonly policy: Policy,
  ) {
    this.store = new Store(vscode.Uri.joinPath(context.globalStorageUri, 'histories').fsPath);
    this.#told = context.globalState.get(TOLD, false);
  }

  get cap(): number {
    return 1e6 * vscode.workspace.getConfiguration('dynsa.history').get('capMegabytes', 512);
  }

  /** Runs an action on the folder. If that fails, the user is told once, and editing goes on. */
  attempt<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      // Only the code is shown. A message could have a file's name, which VS Code would read for links.
      const { code = 'unknown' } = error as NodeJS.ErrnoException;
      if (!this.#complained)
        void vscode.window.showWarningMessage(`dynsa cannot use its stored history (${code}).`);
      this.#complained = true;
      return undefined;
    }
  }

  /** Undefined if it is gone or damaged. */
  open(dynsa: Dynsa, entry: Entry): Text | undefined {
    const bytes = this.store.read(entry.name);
    try {
      return bytes && dynsa.open(bytes);
    } catch (error) {
      if (error instanceof DynsaError && error.code === 'format') return undefined;
      throw error;
    }
  }

  /** The newest history of a URI. With none, it takes over that of a file that is gone and had the same text. */
  openNewest(
    dynsa: Dynsa,
    uri: string,
    document: vscode.TextDocument,
  ): { name: string; text: Text } | undefined {
    const { store } = this;
    if (!store.list(uri).length && document.getText()) {
      const renamed = store
        .endingIn(digestOf(document.getText()))
        .find((entry) => isGone(vscode.Uri.parse(entry.uri)));
      if (renamed) store.move(store.list(renamed.uri), () => uri);
    }
    for (const entry of store.list(uri)) {
      const text = this.open(dynsa, entry);
      if (text) return { name: entry.name, text };
    }
    return undefined;
  }

  /** Gives the new name. A history that alone is past the cap is not stored. */
  write(uri: string, text: Text): string | undefined {
    const bytes = text.save({ index: false });
    if (bytes.length > this.cap) return undefined;
    if (!this.#told) void this.#tell();
    this.#written += bytes.length;
    return this.store.write(uri, digestOf(text.slice()), bytes);
  }

  /** Keeps the folder to its cap. That reads the whole folder, so it waits for a hundredth of the cap to be written. */
  trim(): void {
    if (this.#written < this.cap / 100) return;
    this.#written = 0;
    this.store.trim(this.cap);
  }

  async #tell(): Promise<void> {
    const turnOff = 'Turn off and erase';
    this.#told = true;
    await this.context.globalState.update(TOLD, true);
    const choice = await vscode.window.showInformationMessage(
      'dynsa stores the files that you change, with all that you delete from them, so that you can search it later. It stays on this machine.',
      'OK',
      turnOff,
    );
    if (choice !== turnOff) return;
    await vscode.workspace
      .getConfiguration('dynsa.history')
      .update('enabled', false, vscode.ConfigurationTarget.Global);
    this.attempt(() => {
      this.store.erase();
    });
  }

  /** Follows the renaming of a file or a folder. */
  rename(from: vscode.Uri, to: vscode.Uri): void {
    const old = from.toString();
    const moved = this.store.list().filter(({ uri }) => uri === old || uri.startsWith(`${old}/`));
    this.store.move(moved, (uri) => to.toString() + uri.slice(old.length));
  }
}
