// Whether VS Code's settings let a history be read and stored. Each reason against it is a clause that follows "because".
//
// A project's settings can turn history off. They cannot turn on what the user has turned off.
import type { Store } from 'dynsa';
import * as vscode from 'vscode';

/** Documents of other schemes, such as unnamed texts, output and diffs, are searched but never stored. */
const STORED_SCHEMES = ['file', 'vscode-vfs'];

function isEnabled(scope: vscode.ConfigurationScope | undefined): boolean {
  const settings = vscode.workspace.getConfiguration('dynsa.history', scope);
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

/** Whether a folder is recorded. The setting has no "machine" scope, with which a remote window would ignore the user's own settings. */
export function isRecorded(store: Store, folder: vscode.Uri): boolean {
  const settings = vscode.workspace.getConfiguration('dynsa.history');
  const isWanted =
    settings.inspect<boolean>('recordFolders')?.globalValue === true &&
    settings.get<boolean>('recordFolders', false);
  return isWanted && folder.scheme === 'file' && !whyOff(store) && isEnabled(folder);
}

interface Language {
  id: string;
  extensions?: string[];
  filenames?: string[];
}

/** Tells whether the settings allow a history for a file that is not open. Its language is known by its name alone. */
export function allowedFiles(): (uri: vscode.Uri) => boolean {
  const endings = vscode.extensions.all
    .flatMap(
      ({ packageJSON }) =>
        (packageJSON as { contributes?: { languages?: Language[] } }).contributes?.languages ?? [],
    )
    .filter(({ id }) => !isEnabled({ languageId: id }))
    .flatMap(({ extensions = [], filenames = [] }) => [
      ...extensions,
      ...filenames.map((name) => `/${name}`),
    ]);
  return (uri) =>
    !endings.some((ending) => uri.path.toLowerCase().endsWith(ending.toLowerCase())) &&
    !isExcludedFromLocalHistory({ uri, languageId: '' } as vscode.TextDocument);
}
