// Whether a history may be read and stored. Each reason against it is a clause that follows "because".
//
// A project's settings can turn history off. They cannot turn on what the user has turned off.
import { type Dynsa, DynsaError, type Privacy, type Text } from 'dynsa';
import * as vscode from 'vscode';

import { nodeSystem, withSlashes } from './system.js';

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
function isExcludedFromLocalHistory(document: vscode.TextDocument): boolean {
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

export class Policy {
  readonly #privacy: Privacy;

  constructor(dynsa: Dynsa) {
    this.#privacy = dynsa.privacy(nodeSystem);
  }

  /** Why no stored history is read or written for a document, or for any. */
  whyOff(document?: vscode.TextDocument): string | undefined {
    if (this.#privacy.historyIsTurnedOff) return 'DYNSA_NO_HISTORY is set';
    if (!isEnabled(document)) return 'dynsa.history.enabled is off';
    return document && !STORED_SCHEMES.includes(document.uri.scheme) ? 'it has no file' : undefined;
  }

  /** With no text, only the path is judged. An unnamed text can have one too, of a file that is yet to be. */
  whyPrivate(document: vscode.TextDocument, text?: Text): string | undefined {
    if (isExcludedFromLocalHistory(document)) return 'workbench.localHistory.exclude lists it';
    if (!document.uri.path.startsWith('/')) return undefined;
    try {
      return this.#privacy.reason(withSlashes(document.uri.fsPath), text);
    } catch (error) {
      if (!(error instanceof DynsaError)) throw error;
      return `it could not be checked for secrets: ${error.message}`;
    }
  }
}
