// The texts whose history a search of deleted text goes through.
import { readFile, stat } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';

import { type Dynsa, load, type Text } from 'dynsa';
import * as vscode from 'vscode';

import type { Documents } from './documents.js';
import { type Histories, isGone } from './histories.js';
import type { TrackedDocument } from './tracked.js';

export interface Source {
  readonly uri: vscode.Uri;
  readonly dynsa: Dynsa;
  readonly text: Text;
  readonly isRemoved: boolean;
}

/** As VS Code's own limit for extensions. */
const LARGEST_FILE = 50 << 20;

/** Stored histories are opened in instances of their own, whose memory goes back to the system afterwards. */
const BYTES_PER_INSTANCE = 1 << 30;

/** A file's text as VS Code would give it, if that is plain to see: it is UTF-8, and not too large. */
async function readAsDocument(path: string, lineBreak: string): Promise<string | undefined> {
  try {
    if ((await stat(path)).size > LARGEST_FILE) return undefined;
    return new TextDecoder('utf-8', { fatal: true })
      .decode(await readFile(path))
      .replace(/\r\n?|\n/g, lineBreak);
  } catch {
    return undefined;
  }
}

/** What a closed file has lost elsewhere counts as deleted too, and so does all of one that is gone. */
async function catchUp(text: Text, uri: vscode.Uri): Promise<void> {
  const lineBreak = text.slice(0, Math.min(text.length, 1 << 16)).includes('\r\n') ? '\r\n' : '\n';
  const now =
    uri.scheme !== 'file'
      ? undefined
      : isGone(uri)
        ? ''
        : await readAsDocument(uri.fsPath, lineBreak);
  if (now !== undefined) text.update(0, text.length, now);
  text.commit();
}

/** Gives the open documents first, and then opens the stored histories one by one. With no `only`, those of all files. */
export async function* sourcesOf(
  documents: Documents,
  histories: Histories,
  only: TrackedDocument | undefined,
): AsyncGenerator<Source> {
  const open = only ? [only] : documents.all;
  for (const tracked of open) {
    tracked.forgetIfErased();
    tracked.text.commit();
    yield {
      uri: tracked.document.uri,
      dynsa: documents.dynsa,
      text: tracked.text,
      isRemoved: false,
    };
  }
  if (histories.policy.whyOff(only?.document)) return;
  const caughtUp = new Set(open.map((tracked) => tracked.uri));
  let dynsa: Dynsa | undefined;
  let used = 0;
  for (const entry of histories.attempt(() => histories.store.list(only?.uri)) ?? []) {
    if (open.some(({ stored }) => stored === entry.name)) continue;
    if (!dynsa || used > BYTES_PER_INSTANCE) [dynsa, used] = [await load(), 0];
    const instance = dynsa;
    const uri = vscode.Uri.parse(entry.uri);
    const text = histories.attempt(() => histories.open(instance, entry));
    if (!text) continue;
    if (!caughtUp.has(entry.uri)) await catchUp(text, uri);
    caughtUp.add(entry.uri);
    used += text.statistics().memory;
    yield { uri, dynsa, text, isRemoved: uri.scheme === 'file' && isGone(uri) };
    await setImmediate();
  }
}
