// The library's calls on files and its questions about the user's settings, which a host with files answers.
import type { Pointer } from './functions.js';
import type { Module } from './module.js';

/** Times are in nanoseconds since 1970. */
export interface FileStatus {
  kind: 'file' | 'folder' | 'other';
  mode: number;
  device: bigint;
  number: bigint;
  size: bigint;
  written: bigint;
  changed: bigint;
  born: bigint;
}

/** As the functions in lib/base/system/system.h. One that fails throws an error whose `code` names an errno. */
export interface System {
  resolve(path: string): string;
  environment(name: string): string;
  umask(): number;
  list(folder: string): string[];
  open(path: string, access: 'read' | 'write' | 'create'): number;
  close(file: number): void;
  status(file: number): FileStatus;
  stamp(path: string): FileStatus;
  read(file: number, bytes: Uint8Array, position: number): number;
  write(file: number, bytes: Uint8Array, position: number): number;
  truncate(file: number, size: number): void;
  sync(file: number): void;
  rename(from: string, to: string): void;
  remove(path: string): void;
  makeFolder(path: string): void;
}

/** The errors that the library knows, in the order of HOST_ERRORS in lib/base/system/imported.c. */
const ERRORS = [
  '',
  'EIO',
  'ENOSYS',
  'ENOENT',
  'EEXIST',
  'ENOTDIR',
  'EACCES',
  'ENOSPC',
  'EDQUOT',
  'EROFS',
];

const KINDS = { file: 1n, folder: 2n, other: 3n };

/** What lib/base/system/imported.c imports. Without a system there are no files and no variables. */
export function systemImports(moduleOf: () => Module): WebAssembly.ModuleImports {
  /** An exception must not pass through the library, so it becomes the negated index of its code. */
  const call =
    <Arguments extends number[]>(action: (system: System, ...own: Arguments) => unknown) =>
    (...own: Arguments): number => {
      const module = moduleOf();
      if (!module.system) return -ERRORS.indexOf('ENOSYS');
      try {
        return Number(action(module.system, ...own) ?? 0);
      } catch (error) {
        return -Math.max(ERRORS.indexOf((error as { code?: string }).code ?? 'EIO'), 1);
      }
    };
  const string = (at: Pointer): string => moduleOf().string(at);
  const giveStrings = (strings: string[], out: Pointer, capacity: number): number => {
    const bytes = new TextEncoder().encode(strings.map((own) => `${own}\0`).join(''));
    if (bytes.length <= capacity) moduleOf().bytes(out, capacity).set(bytes);
    return bytes.length;
  };
  const giveStatus = (status: FileStatus, out: Pointer): void => {
    const { kind, mode, device, number, size, written, changed, born } = status;
    [KINDS[kind], BigInt(mode), device, number, size, written, changed, born].forEach(
      (field, i) => {
        moduleOf().view.setBigInt64(out + 8 * i, field, true);
      },
    );
  };
  return {
    host_resolve: call((system, path: Pointer, out: Pointer, capacity: number) =>
      giveStrings([system.resolve(string(path))], out, capacity),
    ),
    host_environment: call((system, name: Pointer, out: Pointer, capacity: number) =>
      giveStrings([system.environment(string(name))], out, capacity),
    ),
    host_list: call((system, folder: Pointer, out: Pointer, capacity: number) =>
      giveStrings(system.list(string(folder)), out, capacity),
    ),
    host_umask: call((system) => system.umask()),
    host_open: call((system, path: Pointer, access: number) =>
      system.open(string(path), (['read', 'write', 'create'] as const)[access] ?? 'read'),
    ),
    host_close: call((system, file: number) => {
      system.close(file);
    }),
    host_status: call((system, file: number, out: Pointer) => {
      giveStatus(system.status(file), out);
    }),
    host_stamp: call((system, path: Pointer, out: Pointer) => {
      giveStatus(system.stamp(string(path)), out);
    }),
    host_read_at: call((system, file: number, bytes: Pointer, length: number, position: number) =>
      system.read(file, moduleOf().bytes(bytes, length), position),
    ),
    host_write_at: call((system, file: number, bytes: Pointer, length: number, position: number) =>
      system.write(file, moduleOf().bytes(bytes, length), position),
    ),
    host_truncate: call((system, file: number, size: number) => {
      system.truncate(file, size);
    }),
    host_sync: call((system, file: number) => {
      system.sync(file);
    }),
    host_rename: call((system, from: Pointer, to: Pointer) => {
      system.rename(string(from), string(to));
    }),
    host_remove: call((system, path: Pointer) => {
      system.remove(string(path));
    }),
    host_make_folder: call((system, path: Pointer) => {
      system.makeFolder(string(path));
    }),
  };
}
