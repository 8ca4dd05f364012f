// Shows a deleted passage in a read-only editor beside the active one.
import type { Passage } from 'dynsa';
import * as vscode from 'vscode';

const SCHEME = 'dynsa-deleted';

/** The most bytes that are shown on each side of the match. */
const MOST_SHOWN = 50_000;

export class Preview implements vscode.Disposable {
  readonly #contents = new Map<string, string>();
  readonly #provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    provideTextDocumentContent: (uri) => this.#contents.get(uri.query),
  });
  readonly #highlight = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
  });
  #serial = 0;
  /** Editors open one at a time, so that none is still opening when they are closed. */
  #last: Promise<unknown> = Promise.resolve();

  #enqueue(action: () => Promise<unknown>): Promise<unknown> {
    return (this.#last = this.#last.then(action, action));
  }

  /** The file's name gives the preview its language. */
  show(file: vscode.Uri, passage: Passage): void {
    const { before, match, after, cutBefore, cutAfter } = passage.excerpt(MOST_SHOWN, MOST_SHOWN);
    const start = (cutBefore ? '…' : '') + before;
    const query = String(++this.#serial);
    void this.#enqueue(async () => {
      if (query !== String(this.#serial)) return;
      this.#contents.clear();
      this.#contents.set(query, start + match + after + (cutAfter ? '…' : ''));
      const uri = vscode.Uri.from({
        scheme: SCHEME,
        path: `/deleted from ${file.path.split('/').pop() ?? ''}`,
        query,
      });
      const editor = await vscode.window.showTextDocument(uri, {
        viewColumn: this.#column,
        preview: true,
        preserveFocus: true,
      });
      const range = new vscode.Range(
        editor.document.positionAt(start.length),
        editor.document.positionAt(start.length + match.length),
      );
      editor.setDecorations(this.#highlight, [range]);
      editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    });
  }

  get #tabs(): vscode.Tab[] {
    return vscode.window.tabGroups.all
      .flatMap((group) => group.tabs)
      .filter(({ input }) => input instanceof vscode.TabInputText && input.uri.scheme === SCHEME);
  }

  get #column(): vscode.ViewColumn {
    return this.#tabs[0]?.group.viewColumn ?? vscode.ViewColumn.Beside;
  }

  async close(): Promise<void> {
    this.#serial++;
    await this.#enqueue(async () => {
      this.#contents.clear();
      await vscode.window.tabGroups.close(this.#tabs, true);
    });
  }

  dispose(): void {
    this.#provider.dispose();
    this.#highlight.dispose();
  }
}
