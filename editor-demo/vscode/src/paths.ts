// Between VS Code's URIs and the store's paths. A document that is no local file goes by its URI.
import * as vscode from 'vscode';

import { withSlashes } from './system.js';

export function pathOf(uri: vscode.Uri): string {
  if (uri.scheme === 'file') return withSlashes(uri.fsPath);
  return (uri.path.startsWith('/') ? uri : uri.with({ path: `/${uri.path}` })).toString();
}

export function uriOf(path: string): vscode.Uri {
  return /^[a-z][a-z0-9+.-]+:\//.test(path) ? vscode.Uri.parse(path) : vscode.Uri.file(path);
}
