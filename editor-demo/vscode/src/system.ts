// The library's calls on files, by Node.
import * as fs from 'node:fs';
import { sep } from 'node:path';

import type { FileStatus, System } from 'dynsa';

/** The library wants a slash between the names of a path, also on Windows. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

/** Converts Node's status of a file. Windows has no modes, so usual ones stand in there. */
function statusOf(status: fs.BigIntStats): FileStatus {
  const isFolder = status.isDirectory();
  const usualMode = isFolder ? 0o700 : 0o644;
  const otherKind = isFolder ? 'folder' : 'other';
  return {
    kind: status.isFile() ? 'file' : otherKind,
    mode: process.platform === 'win32' ? usualMode : Number(status.mode) & 0o777,
    device: status.dev,
    number: status.ino,
    size: status.size,
    written: status.mtimeNs,
    changed: status.ctimeNs,
    born: status.birthtimeNs,
  };
}

const { O_CREAT, O_EXCL, O_NONBLOCK, O_RDONLY, O_RDWR } = fs.constants;
const ACCESS = { read: O_RDONLY, write: O_RDWR, create: O_RDWR | O_CREAT | O_EXCL };

export const nodeSystem: System = {
  resolve: (path) => withSlashes(fs.realpathSync.native(path)),
  environment: (name) => process.env[name] ?? '',

  umask() {
    // Node has no other way to read the umask.
    const mask = process.umask(0o077);
    process.umask(mask);
    return mask;
  },

  list: (folder) => fs.readdirSync(folder),
  open: (path, access) => fs.openSync(path, ACCESS[access] | O_NONBLOCK, 0o600),
  close: fs.closeSync,
  status: (file) => statusOf(fs.fstatSync(file, { bigint: true })),
  stamp: (path) => statusOf(fs.statSync(path, { bigint: true })),
  read: (file, bytes, position) => fs.readSync(file, bytes, 0, bytes.length, position),
  write: (file, bytes, position) => fs.writeSync(file, bytes, 0, bytes.length, position),
  truncate: fs.ftruncateSync,
  sync: fs.fsyncSync,
  rename: fs.renameSync,
  remove: fs.unlinkSync,
  makeFolder: (path) => {
    fs.mkdirSync(path, { mode: 0o700 });
  },
};
