// The library's questions about paths and the user's settings, which a host with files answers.
import type { Pointer } from './functions.js';
import type { Module } from './module.js';

/** As the functions of the same names in lib/base/system/system.h. */
export interface System {
  resolve(path: string): string | undefined;
  environment(name: string): string | undefined;
  mode(path: string): number | undefined;
  umask(): number;
  /** Empty if there is no such file, and undefined if it cannot be read. */
  readFile(path: string): Uint8Array | undefined;
}

/** What lib/base/system/imported.c imports. Without a system there are no files and no variables. */
export function systemImports(moduleOf: () => Module): WebAssembly.ModuleImports {
  const ask = <Answer>(
    argument: Pointer,
    question: (system: System, argument: string) => Answer,
  ): Answer | undefined => {
    const module = moduleOf();
    return module.system && question(module.system, module.string(argument));
  };
  const giveString = (string: string | undefined, out: Pointer, capacity: number): boolean => {
    const bytes = new TextEncoder().encode(`${string ?? ''}\0`);
    if (!string || bytes.length > capacity) return false;
    moduleOf().bytes(out, capacity).set(bytes);
    return true;
  };
  return {
    host_resolve: (path: Pointer, out: Pointer, capacity: number) =>
      giveString(
        ask(path, (system, own) => system.resolve(own)),
        out,
        capacity,
      ),
    host_environment: (name: Pointer, out: Pointer, capacity: number) =>
      giveString(
        ask(name, (system, own) => system.environment(own)),
        out,
        capacity,
      ),
    host_mode: (path: Pointer) => ask(path, (system, own) => system.mode(own)) ?? -1,
    host_umask: () => moduleOf().system?.umask() ?? 0,
    host_read_file: (path: Pointer, out: Pointer, capacity: number) => {
      const bytes = ask(path, (system, own) => system.readFile(own))?.subarray(0, capacity);
      if (bytes) moduleOf().bytes(out, capacity).set(bytes);
      return bytes?.length ?? -1;
    },
  };
}
