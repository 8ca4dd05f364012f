// dynsa for VS Code.
//
// documents.ts keeps a TrackedDocument for each open file: a mirror of its text, and the name of its
// history in the store, if policy.ts allows one.
// find.ts and status.ts count in the mirror. deleted.ts searches the history
// of mirrors and of stored texts, which sources.ts gathers.
import { load } from 'dynsa';
import * as vscode from 'vscode';

import { DeletedPicker } from './deleted.js';
import { activeEditor, Documents } from './documents.js';
import { messageOf } from './errors.js';
import { Find } from './find.js';
import { Histories } from './histories.js';
import { Policy } from './policy.js';
import { Preview } from './preview.js';
import { sourcesOf } from './sources.js';
import { SelectionCount } from './status.js';
import { Toggles } from './toggles.js';
import type { TrackedDocument } from './tracked.js';

let documents: Documents | undefined;

function command(name: string, run: () => unknown): vscode.Disposable {
  return vscode.commands.registerCommand(`dynsa.${name}`, async () => {
    try {
      await run();
    } catch (error) {
      void vscode.window.showErrorMessage(`dynsa: ${messageOf(error) ?? 'the file was closed'}.`);
    }
  });
}

/** With no `only`, the history of all files. */
async function erase(open: Documents, histories: Histories, only?: TrackedDocument): Promise<void> {
  const question = `Erase the history of ${only ? 'this file' : 'all files'}? What was deleted can then no longer be found.`;
  if (!(await vscode.window.showWarningMessage(question, { modal: true }, 'Erase'))) return;
  for (const tracked of only ? [only] : open.all) tracked.text.forget();
  histories.store.erase(only?.uri);
  vscode.window.setStatusBarMessage('dynsa: the history is erased', 5000);
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const dynsa = await load();
  const histories = new Histories(context, new Policy(dynsa));
  const open = (documents = new Documents(dynsa, histories));
  const find = new Find(open);
  const preview = new Preview();
  const toggles = new Toggles();
  let picker: DeletedPicker | undefined;
  const searchDeleted = (only?: TrackedDocument): Promise<void> => {
    picker = new DeletedPicker(
      sourcesOf(open, histories, only),
      !only,
      only ? only.whyNotStored() : histories.policy.whyOff(),
      toggles,
      preview,
    );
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
      onActive((tracked) => erase(open, histories, tracked)),
    ),
    command('eraseAllHistory', () => erase(open, histories)),
  );
}

/** Stores what is not stored yet. */
export function deactivate(): void {
  documents?.dispose();
}
