// One instance of the WebAssembly module, and its memory.
import { check, outOfMemory } from './errors.js';
import type { Functions, Pointer } from './functions.js';
import { type System, systemImports } from './system.js';

const PAGE_BYTES = 1 << 16;

/** These two equal the link flags in web.mk. */
export const LEAST_MEMORY = 4 << 20;
export const MOST_MEMORY = 2 ** 31;

let compiled: Promise<WebAssembly.Module> | undefined;

/** The module lies inside a script, so that no bundler or server has to know of a second file. */
async function compile(): Promise<WebAssembly.Module> {
  const binary = atob((await import('./compressed.js')).compressed);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

/** WASI's clock_time_get. There is no clock of CPU time, so the library uses the steady one. */
function clockOf(memory: WebAssembly.Memory): (id: number, _: bigint, out: Pointer) => number {
  const [CALENDAR, STEADY, NO_SUCH_CLOCK] = [0, 1, 28];
  let view = new DataView(memory.buffer);
  return (id, _precision, out) => {
    if (id !== CALENDAR && id !== STEADY) return NO_SUCH_CLOCK;
    if (view.buffer !== memory.buffer) view = new DataView(memory.buffer);
    // The library takes a time of 0 for a failure.
    const nanoseconds = 1e6 * (id === CALENDAR ? Date.now() : performance.now() + 1);
    view.setUint32(out, nanoseconds % 2 ** 32, true);
    view.setUint32(out + 4, nanoseconds / 2 ** 32, true);
    return 0;
  };
}

export class Module {
  /** Takes the bytes of an export. They are valid only during the call. */
  writer: ((bytes: Uint8Array) => void) | undefined;

  /** Does the library's work on files. */
  system: System | undefined;

  /** Room for the small results of one call. */
  readonly out: Pointer;

  readonly #memory: WebAssembly.Memory;
  #bytes = new Uint8Array(0);
  #view = new DataView(this.#bytes.buffer);

  private constructor(
    readonly c: Functions,
    memory: WebAssembly.Memory,
  ) {
    this.#memory = memory;
    c._initialize();
    this.out = this.allocate(256);
  }

  static async load(memoryLimit: number): Promise<Module> {
    const memory = new WebAssembly.Memory({
      initial: LEAST_MEMORY / PAGE_BYTES,
      maximum: Math.floor(memoryLimit / PAGE_BYTES),
    });
    compiled ??= compile().catch((error: unknown) => {
      compiled = undefined;
      throw error;
    });
    const instance = await WebAssembly.instantiate(await compiled, {
      env: { memory, emscripten_notify_memory_growth: () => undefined },
      wasi_snapshot_preview1: { clock_time_get: clockOf(memory) },
      host: {
        ...systemImports(() => module),
        host_write: (_: Pointer, bytes: Pointer, length: number) => module.#write(bytes, length),
      },
    });
    const module: Module = new Module(instance.exports as unknown as Functions, memory);
    return module;
  }

  /** An exception must not pass through the library, which could not clean up. */
  #write(bytes: Pointer, length: number): boolean {
    try {
      this.writer?.(this.bytes(bytes, length));
      return true;
    } catch {
      return false;
    }
  }

  /** Growing the memory empties all earlier views of it. */
  #renewViews(): void {
    if (this.#bytes.length) return;
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.#view = new DataView(this.#memory.buffer);
  }

  /** Valid until the next call into the module. */
  bytes(at: Pointer, length: number): Uint8Array {
    this.#renewViews();
    return this.#bytes.subarray(at, at + length);
  }

  /** Valid until the next call into the module. */
  get view(): DataView {
    this.#renewViews();
    return this.#view;
  }

  /** The C string at an address. */
  string(at: Pointer): string {
    this.#renewViews();
    return new TextDecoder().decode(this.#bytes.subarray(at, this.#bytes.indexOf(0, at)));
  }

  /** The size_t or pointer at an address. */
  size(at: Pointer): number {
    return this.view.getUint32(at, true);
  }

  /** Checks the status of a call, and gives the size_t or pointer that it wrote to `out`. */
  result(status: number): number {
    check(status);
    return this.size(this.out);
  }

  /** A block of this size, with the contents of an old one if that is given. */
  allocate(size: number, old: Pointer = 0): Pointer {
    const block = size < MOST_MEMORY ? this.c.realloc(old, Math.max(size, 1)) : 0;
    if (!block) throw outOfMemory();
    return block;
  }

  /** Lends a block to a function. */
  borrow<Result>(size: number, use: (block: Pointer) => Result): Result {
    const block = this.allocate(size);
    try {
      return use(block);
    } finally {
      this.c.free(block);
    }
  }
}
