// Putting a deleted passage back: where it was, or at the cursor.
import * as vscode from 'vscode';

import type { Documents } from './documents.js';
import type { Row } from './rows.js';

/** The editor of a notebook's cell cannot be opened by itself, so a visible one is used as it is. */
async function editorOf(document: vscode.TextDocument): Promise<vscode.TextEditor> {
  const visible = vscode.window.visibleTextEditors.find((editor) => editor.document === document);
  if (visible && document.uri.scheme === 'vscode-notebook-cell') return visible;
  return vscode.window.showTextDocument(document, visible?.viewColumn);
}

async function openAsNewText(passage: string): Promise<void> {
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ content: passage }),
  );
}

/** Replaces a range by a passage, and selects that. */
async function put(editor: vscode.TextEditor, range: vscode.Range, passage: string): Promise<void> {
  const { document } = editor;
  const { version } = document;
  const lineBreak = document.eol === vscode.EndOfLine.CRLF ? '\r\n' : '\n';
  const insert = passage.replace(/\r\n?|\n/g, lineBreak);
  await editor.edit((builder) => {
    builder.replace(range, insert);
  });
  // A read-only editor reports success too.
  if (document.version === version) {
    void vscode.window.showInformationMessage(
      'dynsa: that editor is read-only, so the passage is in a new text.',
    );
    await openAsNewText(passage);
    return;
  }
  const end = document.positionAt(document.offsetAt(range.start) + insert.length);
  editor.selection = new vscode.Selection(range.start, end);
  editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}

export async function insertAtCursor(
  target: vscode.TextEditor | undefined,
  passage: string,
): Promise<void> {
  if (!target || target.document.isClosed) return openAsNewText(passage);
  const { active } = target.selection;
  return put(await editorOf(target.document), new vscode.Range(active, active), passage);
}

/** Opens the row's file if need be, and makes one that was removed. */
export async function restore(documents: Documents, row: Row): Promise<void> {
  const { workspace } = vscode;
  const { uri } = row;
  const open = workspace.textDocuments.find((own) => own.uri.toString() === uri.toString());
  if (uri.scheme === 'untitled' && !open) return openAsNewText(row.read());
  // The tab of a removed file may still have its text.
  if (row.isRemoved && open?.getText())
    return workspace.fs.writeFile(uri, Buffer.from(open.getText()));
  if (row.isRemoved) {
    const creation = new vscode.WorkspaceEdit();
    creation.createFile(uri, { ignoreIfExists: true });
    await workspace.applyEdit(creation);
  }
  const editor = await editorOf(open ?? (await workspace.openTextDocument(uri)));
  const { document } = editor;
  documents.get(document);
  const located = row.locate();
  if (!located) return openAsNewText(row.read());
  // A history that is only read may differ from the document.
  located.text.update(0, located.text.length, document.getText());
  const { from, to } = located.passage.place();
  return put(
    editor,
    new vscode.Range(document.positionAt(from), document.positionAt(to)),
    located.passage.read(),
  );
}
