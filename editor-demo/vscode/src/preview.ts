// Read-only editors for a deleted passage: a diff with the present text, and its whole version.
import * as vscode from 'vscode';

import type { Located } from './rows.js';

const SCHEME = 'dynsa-deleted';

/** Of a longer text, the diff has only so much on each side of the passage. */
const CONTEXT = 200_000;

function positionIn(text: string, offset: number): vscode.Position {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return new vscode.Position(lines.length - 1, lines.at(-1)?.length ?? 0);
}

function rangeIn(text: string, from: number, to: number): vscode.Range {
  return new vscode.Range(positionIn(text, from), positionIn(text, to));
}

export class Preview implements vscode.Disposable {
  readonly #contents = new Map<string, string>();
  readonly #listeners = [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.#contents.get(uri.query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri, isClosed }) => {
      if (uri.scheme === SCHEME && isClosed) this.#contents.delete(uri.query);
    }),
  ];
  #documents = 0;
  #requests = 0;
  #column: vscode.ViewColumn | undefined;
  /** The file of the passage that is shown. */
  #shown: vscode.Uri | undefined;
  /** Editors open one at a time, so that none is still opening when they are closed. */
  #last: Promise<unknown> = Promise.resolve();

  #enqueue(action: () => Promise<unknown>): Promise<unknown> {
    return (this.#last = this.#last.then(action, action));
  }

  /** The file's name gives the document its language. */
  #uriOf(file: vscode.Uri, kind: string, content: string): vscode.Uri {
    const query = String(++this.#documents);
    this.#contents.set(query, content);
    const name = file.path.split('/').pop() ?? '';
    return vscode.Uri.from({ scheme: SCHEME, path: `/${kind} ${name}`, query });
  }

  /** Makes an editor group below the active one, where the list does not cover it. */
  async open(): Promise<void> {
    await this.#enqueue(async () => {
      await vscode.commands.executeCommand('workbench.action.newGroupBelow');
      this.#column = vscode.window.tabGroups.activeTabGroup.viewColumn;
      await vscode.commands.executeCommand('workbench.action.focusAboveGroup');
    });
  }

  /** Opens a diff in the group, unless a later request has come by then. */
  #requestDiff(file: vscode.Uri, title: string, old: string, present: string, at: number): void {
    const request = ++this.#requests;
    void this.#enqueue(async () => {
      if (request !== this.#requests) return;
      await vscode.commands.executeCommand(
        'vscode.diff',
        this.#uriOf(file, 'old', old),
        this.#uriOf(file, 'present', present),
        title,
        {
          viewColumn: this.#column,
          preview: true,
          preserveFocus: true,
          selection: rangeIn(present, at, at),
        },
      );
    });
  }

  show(file: vscode.Uri, { text, passage }: Located): void {
    const old = passage.surroundings(CONTEXT).text;
    const { from, to } = passage.place();
    const start = Math.max(0, from - CONTEXT);
    const present = text.slice(start, Math.min(text.length, to + CONTEXT));
    this.#shown = file;
    this.#requestDiff(file, `Deleted from line ${passage.line + 1}`, old, present, from - start);
  }

  /** Replaces a passage's diff with an empty one, since VS Code closes a group that has no editor. */
  clear(): void {
    if (this.#shown) this.#requestDiff(this.#shown, 'No passage', '', '', 0);
    this.#shown = undefined;
  }

  /** Opens a passage's whole version, and selects the passage. */
  async showVersion(file: vscode.Uri, { passage }: Located): Promise<void> {
    const { text, passage: range } = passage.surroundings();
    await vscode.window.showTextDocument(this.#uriOf(file, `version ${passage.version} of`, text), {
      selection: rangeIn(text, range.from, range.to),
    });
  }

  async close(): Promise<void> {
    this.#requests++;
    this.#shown = undefined;
    await this.#enqueue(async () => {
      const { tabGroups } = vscode.window;
      const group = tabGroups.all.find(({ viewColumn }) => viewColumn === this.#column);
      this.#column = undefined;
      if (!group) return;
      const own = group.tabs.filter(
        ({ input }) => input instanceof vscode.TabInputTextDiff && input.original.scheme === SCHEME,
      );
      if (own.length === group.tabs.length) await tabGroups.close(group, true);
      else await tabGroups.close(own, true);
    });
  }

  dispose(): void {
    for (const listener of this.#listeners) listener.dispose();
  }
}
