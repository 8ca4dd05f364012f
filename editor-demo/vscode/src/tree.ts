// The files under a folder that git does not ignore. A path is relative to that folder, with slashes.
import { existsSync, readFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, posix, relative } from 'node:path';

import ignore, { type Ignore } from 'ignore';

import { withSlashes } from './system.js';

const REPOSITORY_FOLDERS = ['.git', '.jj', '.hg', '.svn'];

function textOf(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return ''; // a file that cannot be read has no rules
  }
}

function usersRules(): string {
  const settings = join(process.env.XDG_CONFIG_HOME ?? join(homedir(), '.config'), 'git');
  const named = /^\s*excludesfile\s*=\s*"?([^"\r\n]*[^"\s])/im.exec(
    `${textOf(join(homedir(), '.gitconfig'))}\n${textOf(join(settings, 'config'))}`,
  )?.[1];
  return textOf(named?.replace(/^~/, homedir()) ?? join(settings, 'ignore'));
}

function repositoryAround(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAround(dirname(folder));
}

export interface Listing {
  readonly files: string[];
  ignored: number;
}

/** A tree reads each ignore file once, so make a new tree when any changes. */
export class Tree {
  /** The folders that have been listed. */
  readonly folders = new Set<string>();
  readonly #top: string;
  /** The rules of each folder, by its absolute path. */
  readonly #rules = new Map<string, Ignore>();

  constructor(private readonly root: string) {
    this.#top = repositoryAround(root) ?? root;
  }

  #rulesOf(folder: string): Ignore {
    let rules = this.#rules.get(folder);
    if (!rules) {
      rules = ignore.default({ ignorecase: false, allowRelativePaths: true });
      if (folder === this.#top)
        rules.add(usersRules()).add(textOf(join(folder, '.git/info/exclude')));
      this.#rules.set(folder, rules.add(textOf(join(folder, '.gitignore'))));
    }
    return rules;
  }

  /** The nearest ignore file that names it decides. */
  #ignoresName(path: string, isFolder: boolean): boolean {
    if (REPOSITORY_FOLDERS.includes(posix.basename(path))) return true;
    const absolute = join(this.root, path);
    for (let folder = dirname(absolute); ; folder = dirname(folder)) {
      const below = withSlashes(relative(folder, absolute)) + (isFolder ? '/' : '');
      const { ignored, unignored } = this.#rulesOf(folder).test(below);
      if (ignored || unignored || folder === this.#top) return ignored;
    }
  }

  ignores(path: string, isFolder: boolean): boolean {
    return (
      path !== '.' && (this.ignores(posix.dirname(path), true) || this.#ignoresName(path, isFolder))
    );
  }

  /** Lists the files under a folder, and follows no symbolic link. A folder that cannot be read is empty. */
  async list(folder = '.', out: Listing = { files: [], ignored: 0 }): Promise<Listing> {
    this.folders.add(folder);
    for (const entry of await readdir(join(this.root, folder), { withFileTypes: true }).catch(
      () => [],
    )) {
      const path = posix.join(folder, entry.name);
      if (this.#ignoresName(path, entry.isDirectory())) out.ignored++;
      else if (entry.isDirectory()) await this.list(path, out);
      else if (entry.isFile()) out.files.push(path);
    }
    return out;
  }
}
