// dynsa.history.recordFolders: storing what other programs do to a project's files, by VS Code's own file watcher.
import { lstat } from 'node:fs/promises';
import { posix, relative } from 'node:path';

import type { Recorder } from 'dynsa';
import * as vscode from 'vscode';

import type { Histories } from './histories.js';
import { pathOf } from './paths.js';
import { allowedFiles, isRecorded } from './policy.js';
import { withSlashes } from './system.js';
import { Tree } from './tree.js';

/** In milliseconds. A check waits, since git takes an ignore file away for a moment. */
const SLICE = 10;
const BEFORE_CHECK = 200;
const AFTER_FAILURE = 10_000;

class RecordedFolder implements vscode.Disposable {
  readonly #watcher: vscode.FileSystemWatcher;
  readonly #allows = allowedFiles();
  #tree: Tree;
  #runner: NodeJS.Timeout | undefined;
  #checker: NodeJS.Timeout | undefined;
  #isDisposed = false;

  constructor(
    private readonly root: vscode.Uri,
    private readonly recorder: Recorder,
    private readonly histories: Histories,
  ) {
    this.#tree = new Tree(root.fsPath);
    this.#watcher = vscode.workspace.createFileSystemWatcher(
      new vscode.RelativePattern(root, '**/*'),
    );
    for (const on of [
      this.#watcher.onDidCreate,
      this.#watcher.onDidChange,
      this.#watcher.onDidDelete,
    ])
      on((uri) => void this.#notice(uri));
    void this.#check();
  }

  #allowed(paths: string[]): string[] {
    return paths.filter((path) => this.#allows(vscode.Uri.joinPath(this.root, path)));
  }

  /** Tells the recorder something, and lets it run. */
  #tell(action: () => void): void {
    if (this.#isDisposed) return;
    this.histories.attempt(action);
    this.#runAfter(0);
  }

  #runAfter(milliseconds: number): void {
    clearTimeout(this.#runner);
    this.#runner = setTimeout(() => {
      const { wait } = this.histories.attempt(() => ({ wait: this.recorder.run(SLICE) })) ?? {
        wait: AFTER_FAILURE,
      };
      if (wait !== undefined) this.#runAfter(wait);
    }, milliseconds);
  }

  async #check(): Promise<void> {
    const tree = (this.#tree = new Tree(this.root.fsPath));
    const { files, ignored } = await tree.list();
    if (tree !== this.#tree) return;
    const allowed = this.#allowed(files);
    this.#tell(() => {
      this.recorder.check(allowed, ignored + files.length - allowed.length);
    });
  }

  /** VS Code tells of a folder that has come or gone, and not of the files in it. */
  async #notice(uri: vscode.Uri): Promise<void> {
    const path = withSlashes(relative(this.root.fsPath, uri.fsPath));
    const status = await lstat(uri.fsPath).catch(() => undefined);
    const tree = this.#tree;
    if (!path || this.#isDisposed) return;
    if (tree.folders.has(path) || posix.basename(path) === '.gitignore') {
      clearTimeout(this.#checker);
      this.#checker = setTimeout(() => void this.#check(), BEFORE_CHECK);
    }
    if (tree.ignores(path, status?.isDirectory() ?? false)) return;
    const files =
      status?.isDirectory() && !tree.folders.has(path) ? (await tree.list(path)).files : [];
    this.#tell(() => {
      if (!status?.isFile()) this.recorder.removed(path);
      for (const file of this.#allowed(status?.isFile() ? [path] : files))
        this.recorder.changed(file);
    });
  }

  dispose(): void {
    this.#isDisposed = true;
    clearTimeout(this.#runner);
    clearTimeout(this.#checker);
    this.#watcher.dispose();
    this.recorder.free();
  }
}

/** Records the workspace's folders for as long as the settings say so. */
export class Recording implements vscode.Disposable {
  #folders: RecordedFolder[] = [];
  readonly #listeners = [
    vscode.workspace.onDidChangeWorkspaceFolders(() => {
      this.#restart();
    }),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (
        ['dynsa.history', 'workbench.localHistory'].some((section) =>
          event.affectsConfiguration(section),
        )
      )
        this.#restart();
    }),
  ];

  constructor(private readonly histories: Histories) {
    this.#restart();
  }

  #stop(): void {
    for (const folder of this.#folders) folder.dispose();
    this.#folders = [];
  }

  #restart(): void {
    const { histories } = this;
    this.#stop();
    for (const { uri } of vscode.workspace.workspaceFolders ?? []) {
      const recorder =
        isRecorded(histories.store, uri) &&
        histories.attempt(() => histories.store.recorder(pathOf(uri)));
      if (recorder) this.#folders.push(new RecordedFolder(uri, recorder, histories));
    }
  }

  dispose(): void {
    for (const listener of this.#listeners) listener.dispose();
    this.#stop();
  }
}
