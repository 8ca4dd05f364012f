// Node's answers to the library's questions about files.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import { sep } from 'node:path';

import type { System } from 'dynsa';

function unlessItFails<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** The library wants a slash between the names of a path, also on Windows. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

export const nodeSystem: System = {
  resolve: (path) => unlessItFails(() => withSlashes(realpathSync.native(path))),

  environment: (name) => process.env[name],

  mode(path) {
    const status = unlessItFails(() => statSync(path));
    if (!status) return undefined;
    if (process.platform === 'win32') return status.isDirectory() ? 0o700 : 0o644;
    return status.mode & 0o777;
  },

  umask() {
    // Node has no other way to read the umask.
    const mask = process.umask(0o077);
    process.umask(mask);
    return mask;
  },

  readFile(path) {
    try {
      return readFileSync(path);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      return code === 'ENOENT' || code === 'ENOTDIR' ? new Uint8Array() : undefined;
    }
  },
};
