// dynsa for VS Code.
//
// documents.ts keeps a TrackedDocument for each open file: a mirror of its text, and its place in the
// library's store, if policy.ts allows one. find.ts and status.ts count in the mirror. deleted.ts lists
// the passages that rows.ts finds, in one mirror or in the whole store. recording.ts stores what other programs do.
import { load } from 'dynsa';
import * as vscode from 'vscode';

import { DeletedPicker } from './deleted.js';
import { activeEditor, Documents } from './documents.js';
import { messageOf } from './errors.js';
import { Find } from './find.js';
import { Histories } from './histories.js';
import { whyOff } from './policy.js';
import { Preview } from './preview.js';
import { Recording } from './recording.js';
import { DocumentRows, StoreRows } from './rows.js';
import { SelectionCount } from './status.js';
import { Toggles } from './toggles.js';
import type { TrackedDocument } from './tracked.js';

let documents: Documents | undefined;
let recording: Recording | undefined;
let storedHistories: Histories | undefined;

function command(name: string, run: () => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`dynsa.${name}`, async () => {
    try {
      await run();
    } catch (error) {
      void vscode.window.showErrorMessage(`dynsa: ${messageOf(error) ?? 'the file was closed'}.`);
    }
  });
}

/** Asks, and then erases one document's history; or with no `only`, that of all files. */
async function erase(histories: Histories, only?: TrackedDocument): Promise<void> {
  const question = `Erase the history of ${only ? 'this file' : 'all files, from every editor'}? What was deleted can then no longer be found.`;
  if (!(await vscode.window.showWarningMessage(question, { modal: true }, 'Erase'))) return;
  if (only) histories.store.erase(only.stored.info.path);
  else histories.eraseAll();
  vscode.window.setStatusBarMessage('dynsa: the history is erased', 5000);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const dynsa = await load();
  const histories = (storedHistories = new Histories(context, dynsa));
  const open = (documents = new Documents(dynsa, histories));
  recording = new Recording(histories);
  const find = new Find(open);
  const preview = new Preview();
  const toggles = new Toggles();
  let picker: DeletedPicker | undefined;
  const searchDeleted = (only?: TrackedDocument): Promise<void> => {
    const reason = only ? only.whyNotStored() : whyOff(histories.store);
    const rows = only
      ? new DocumentRows(only)
      : new StoreRows(open, histories.store, reason !== undefined);
    picker = new DeletedPicker(open, rows, reason, toggles, preview);
    return picker.run();
  };
  const onActive = (run: (tracked: TrackedDocument) => unknown) => (): unknown => {
    const editor = activeEditor();
    return editor && run(open.get(editor.document));
  };
  context.subscriptions.push(
    find,
    preview,
    new SelectionCount(open),
    command('searchDeleted', onActive(searchDeleted)),
    command('searchAllDeleted', () => searchDeleted()),
    command('insertDeleted', () => picker?.choose('insert')),
    command('openVersion', () => picker?.choose('version')),
    command('find', () => {
      find.open();
    }),
    command('findNext', () => find.go('next')),
    command('findPrevious', () => find.go('previous')),
    command(
      'eraseHistory',
      onActive((tracked) => erase(histories, tracked)),
    ),
    command('eraseAllHistory', () => erase(histories)),
  );
}

/** Stores what is not stored yet. */
export function deactivate(): void {
  recording?.dispose();
  documents?.dispose();
  storedHistories?.dispose();
}
