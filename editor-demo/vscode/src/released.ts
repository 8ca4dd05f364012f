// Takes over the histories of release 0.2, from the extension's own folder. Each is one line of JSON with
// `format` (1) and the file's `uri`, and then a saved text.
import * as fs from 'node:fs';
import { join } from 'node:path';

import { type Dynsa, DynsaError, type Store } from 'dynsa';
import * as vscode from 'vscode';

import { pathOf } from './paths.js';

function uriIn(bytes: Buffer): vscode.Uri | undefined {
  try {
    const header = bytes.toString('utf8', 0, bytes.indexOf('\n'));
    const { format, uri } = JSON.parse(header) as Record<string, unknown>;
    return format === 1 && typeof uri === 'string' ? vscode.Uri.parse(uri) : undefined;
  } catch {
    return undefined;
  }
}

/** An unnamed text is gone, so all of it counts as deleted. */
function emptied(dynsa: Dynsa, saved: Uint8Array): Uint8Array {
  const text = dynsa.open(saved);
  try {
    text.replace(0, text.length);
    return text.save({ index: false });
  } finally {
    text.free();
  }
}

/** Imports one file of release 0.2. False if it is damaged. */
function takeOver(dynsa: Dynsa, store: Store, file: string): boolean {
  const bytes = fs.readFileSync(file);
  const uri = uriIn(bytes);
  const saved = bytes.subarray(bytes.indexOf('\n') + 1);
  try {
    if (uri)
      store.import(
        pathOf(uri),
        uri.scheme === 'untitled' ? emptied(dynsa, saved) : saved,
        fs.statSync(file).mtimeMs,
      );
  } catch (error) {
    if (error instanceof DynsaError && error.code === 'format') return false;
    throw error;
  }
  return uri !== undefined;
}

/** A file is removed only once the store has it. Gives how many are damaged; those are renamed. */
export function takeOverReleased(dynsa: Dynsa, store: Store, folder: string): number {
  let damaged = 0;
  for (const name of fs.existsSync(folder) ? fs.readdirSync(folder) : []) {
    const file = join(folder, name);
    if (name.endsWith('.damaged') || !fs.existsSync(file)) continue;
    if (!name.endsWith('.history') || takeOver(dynsa, store, file)) {
      fs.rmSync(file, { force: true });
    } else {
      fs.renameSync(file, `${file}.damaged`);
      damaged++;
    }
  }
  return damaged;
}
