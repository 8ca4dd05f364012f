// Which files may hold secrets, so that no copy of them is kept. The rules are those of dynsa-edit.
import { realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, basename, sep } from 'node:path';

/** Where a path leads. It need not exist. */
function resolve(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(resolve(dirname(path)), basename(path));
  }
}

/** Password managers put files in these folders to keep them off the disk. */
function isInMemory(path: string): boolean {
  const places = [resolve(path), resolve(dirname(path)) + sep];
  return ['/dev/shm', process.env.XDG_RUNTIME_DIR ?? ''].some(
    (folder) =>
      isAbsolute(folder) && places.some((place) => place.startsWith(resolve(folder) + sep)),
  );
}

function isForOwnerAlone(path: string): boolean {
  const OTHERS_READ = 0o044;
  try {
    // Node has no other way to read the umask.
    const mask = process.umask(0o077);
    process.umask(mask);
    return !(statSync(path).mode & OTHERS_READ) && (~mask & OTHERS_READ) !== 0;
  } catch {
    return false;
  }
}

export function isPrivate(path: string): boolean {
  return process.platform !== 'win32' && (isInMemory(path) || isForOwnerAlone(path));
}

export function environmentForbidsHistory(): boolean {
  return !['', '0'].includes(process.env.DYNSA_NO_HISTORY ?? '');
}
