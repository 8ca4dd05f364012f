// The npm package `dynsa`: live find-all and history search, in WebAssembly.
//
// Text, Query and Search wrap the library's objects. Under them, content.ts translates offsets,
// wtf8.ts translates strings, handle.ts frees objects, and module.ts holds the module's memory.
import { integerArgument, optionsArgument, stringArgument } from './arguments.js';
import { Content } from './content.js';
import { LEAST_MEMORY, Module, MOST_MEMORY } from './module.js';
import { type TextOptions, writeOptions } from './options.js';
import { Query, type QueryOptions } from './query.js';
import {
  type LostPassage,
  type Recorder,
  Store,
  type StoredDocument,
  StoreError,
} from './store.js';
import type { FileStatus, System } from './system.js';
import { Text } from './text.js';
import { withEncoded } from './wtf8.js';

export type { Range } from './content.js';
export { DynsaError, type ErrorCode } from './errors.js';
export type { HistorySearch } from './history.js';
export type { FindOptions, RangeOptions } from './matches.js';
export type { TextOptions, WordOptions } from './options.js';
export type { Excerpt, Passage, Surroundings } from './passage.js';
export type { Query, QueryOptions } from './query.js';
export type { Search } from './search.js';
export type { Completion, HistoryMatch, MatchWithGroups, Statistics, Text } from './text.js';
export { TEXT_LIMIT } from './wtf8.js';
export type { Dynsa };
/** @internal */
export {
  type FileStatus,
  type LostPassage,
  type Recorder,
  type Store,
  type StoredDocument,
  StoreError,
  type System,
};

/** One instance of the module. Its texts and queries share its memory, and work only with each other. */
class Dynsa {
  readonly #module: Module;

  /** @internal */
  constructor(module: Module) {
    this.#module = module;
  }

  /** A text that can be edited and searched at once. Nothing is indexed until `text.index` is called. */
  text(string = '', options?: TextOptions): Text {
    const module = this.#module;
    return withEncoded(module, stringArgument(string, 'string'), ({ pointer, size, lone }) => {
      const text = module.result(
        module.c.dynsa_text_new(writeOptions(module, options), pointer, size, module.out),
      );
      return new Text(new Content(module, text, string.length, lone));
    });
  }

  /** A text from the bytes of `text.save`, or of a file that the C library saved. */
  open(bytes: Uint8Array, options?: TextOptions): Text {
    const module = this.#module;
    if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1)
      throw new TypeError('bytes must be a Uint8Array');
    const text = module.borrow(bytes.length, (block) => {
      module.bytes(block, bytes.length).set(bytes);
      return module.result(
        module.c.dynsa_text_import(writeOptions(module, options), block, bytes.length, module.out),
      );
    });
    return new Text(Content.ofUnknownBytes(module, text));
  }

  query(pattern: string, options?: QueryOptions): Query {
    return new Query(this.#module, pattern, options);
  }

  /** @internal */
  store(system: System, cap = 0): Store {
    return new Store(this.#module, system, cap);
  }
}

/**
 * Makes a new instance. Its memory grows as needed, up to `memoryLimit` bytes or else 2 GiB, and goes
 * back to the system when the instance and all of its objects are garbage collected.
 */
export async function load(options?: { memoryLimit?: number }): Promise<Dynsa> {
  const { memoryLimit = MOST_MEMORY } = optionsArgument(options);
  return new Dynsa(
    await Module.load(integerArgument(memoryLimit, 'memoryLimit', LEAST_MEMORY, MOST_MEMORY)),
  );
}
