// Whether VS Code's settings let a history be read and stored. Each reason against it is a clause that follows "because".
//
// A project's settings can turn history off. They cannot turn on what the user has turned off.
import type { Store } from 'dynsa';
import * as vscode from 'vscode';

/** Documents of other schemes, such as unnamed texts, output and diffs, are searched but never stored. */
const STORED_SCHEMES = ['file', 'vscode-vfs'];

function isEnabled(document: vscode.TextDocument | undefined): boolean {
  const settings = vscode.workspace.getConfiguration('dynsa.history', document);
  const levels = settings.inspect<boolean>('enabled');
  return (
    (levels?.globalLanguageValue ?? levels?.globalValue ?? true) && settings.get('enabled', true)
  );
}

/** As in VS Code, a glob is tried on the whole path, and on the path in its project. */
export function isExcludedFromLocalHistory(document: vscode.TextDocument): boolean {
  const levels = vscode.workspace
    .getConfiguration('workbench.localHistory', document.uri)
    .inspect<Record<string, unknown> | null>('exclude');
  const project = vscode.workspace.getWorkspaceFolder(document.uri);
  const matches = (pattern: vscode.GlobPattern): boolean =>
    vscode.languages.match({ pattern }, document) > 0;
  return [levels?.globalValue, levels?.workspaceValue, levels?.workspaceFolderValue]
    .flatMap((globs) => Object.entries(globs ?? {}))
    .flatMap(([glob, isOn]) => (isOn ? [glob, `${glob}/**`] : []))
    .some(
      (glob) => matches(glob) || (project && matches(new vscode.RelativePattern(project, glob))),
    );
}

/** Why no stored history is read or written for a document, or for any. */
export function whyOff(store: Store, document?: vscode.TextDocument): string | undefined {
  if (store.isTurnedOff) return 'DYNSA_NO_HISTORY is set';
  if (!isEnabled(document)) return 'dynsa.history.enabled is off';
  return document && !STORED_SCHEMES.includes(document.uri.scheme) ? 'it has no file' : undefined;
}
