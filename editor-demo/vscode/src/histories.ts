// The library's store, and what the user is told about it.
import { rmSync } from 'node:fs';

import { type Dynsa, type Store, StoreError } from 'dynsa';
import * as vscode from 'vscode';

import { whyOff } from './policy.js';
import { takeOverReleased } from './released.js';
import { nodeSystem } from './system.js';

const TOLD = 'toldOfStorage';

export class Histories implements vscode.Disposable {
  readonly store: Store;
  readonly #released: string;
  readonly #said = new Set<string>();
  #told: boolean;

  constructor(
    private readonly context: vscode.ExtensionContext,
    dynsa: Dynsa,
  ) {
    const cap = vscode.workspace.getConfiguration('dynsa.history').inspect<number>('capMegabytes');
    this.store = dynsa.store(nodeSystem, 1e6 * Math.max(cap?.globalValue ?? 0, 0));
    this.#released = vscode.Uri.joinPath(context.globalStorageUri, 'histories').fsPath;
    this.#told = context.globalState.get(TOLD, false);
    if (
      !whyOff(this.store) &&
      this.attempt(() => takeOverReleased(dynsa, this.store, this.#released))
    )
      this.warn('a history of an earlier release is damaged, and was set aside');
  }

  /** Shows a warning once. It must not have a file's name, which VS Code would read for links. */
  warn(message: string): void {
    if (!this.#said.has(message)) void vscode.window.showWarningMessage(`dynsa: ${message}.`);
    this.#said.add(message);
  }

  /** Runs an action on the store. If that fails, the user is told, and editing goes on. */
  attempt<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      const cause =
        error instanceof StoreError ? error.message : (error as NodeJS.ErrnoException).code;
      this.warn(`history is not being stored: ${cause ?? 'the cause is unknown'}`);
      return undefined;
    }
  }

  eraseAll(): void {
    rmSync(this.#released, { recursive: true, force: true });
    this.store.erase();
  }

  /** The user is told when the first history has been stored. */
  async tellOfStoring(): Promise<void> {
    const turnOff = 'Turn off and erase';
    if (this.#told) return;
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
    await vscode.commands.executeCommand('dynsa.eraseAllHistory');
  }

  dispose(): void {
    this.store.free();
  }
}
