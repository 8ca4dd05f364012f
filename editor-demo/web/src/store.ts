// The library's store of histories, for a host that has files. include/dynsa/store.h describes the calls.
import { budgetArgument } from './arguments.js';
import { Content } from './content.js';
import { check, ERROR_IO, ERROR_LIMIT, NOT_FOUND, OK, PENDING } from './errors.js';
import type { Pointer } from './functions.js';
import { Handle } from './handle.js';
import { withQueries } from './history.js';
import type { Module } from './module.js';
import { Passage, readPastRange } from './passage.js';
import type { Query } from './query.js';
import type { System } from './system.js';
import { Text } from './text.js';
import { decode, withEncoded } from './wtf8.js';

/** The system refused, or a history is over the cap. The message is a clause for the user. */
export class StoreError extends Error {}

/** True for DYNSA_OK, and false for NOT_FOUND and PENDING. */
function succeeds(module: Module, status: number): boolean {
  if (status === ERROR_IO) throw new StoreError(module.string(module.c.describe_errno()));
  if (status !== NOT_FOUND && status !== PENDING) check(status);
  return status === OK;
}

function withPath<Result>(
  module: Module,
  path: string | undefined,
  use: (at: Pointer) => Result,
): Result {
  return path === undefined
    ? use(0)
    : withEncoded(module, `${path}\0`, ({ pointer }) => use(pointer));
}

export interface DocumentInfo {
  path: string;
  /** A clause that follows "because". */
  whyPrivate: string | undefined;
  hasPast: boolean;
  wasDamaged: boolean;
  wasErased: boolean;
  cannotBeRead: boolean;
  /** Its text is empty, and a file of its name was removed. */
  wasRemoved: boolean;
}

/** An open file. */
export class StoredDocument {
  readonly text: Text;
  readonly #handle: Handle;

  constructor(store: Handle, text: Pointer, document: Pointer) {
    const { module } = store;
    const close = module.c.dynsa_document_close;
    const content = Content.ofUnknownBytes(module, text, () => close(document, 1));
    this.text = new Text(content);
    this.#handle = new Handle(this, module, document, (own) => void close(own, 1), [
      store,
      content.handle,
    ]);
  }

  /** Makes a call on the document. Any such call may add or forget versions. */
  #call(action: (c: Module['c'], document: Pointer) => number): number {
    const { module, pointer } = this.#handle;
    const status = action(module.c, pointer);
    Text.contentOf(this.text).revision++;
    if (status === ERROR_LIMIT) throw new StoreError("this file's history is over the cap");
    succeeds(module, status);
    return status;
  }

  /** True while something is yet to be stored. */
  poll(): boolean {
    return this.#call((c, own) => c.dynsa_document_poll(own)) === PENDING;
  }

  store(): void {
    this.#call((c, own) => c.dynsa_document_store(own));
  }

  overwriting(): void {
    this.#call((c, own) => c.dynsa_document_overwriting(own, 0, 0));
  }

  saved(): void {
    this.#call((c, own) => c.dynsa_document_saved(own, 0));
  }

  copiedFrom(original: StoredDocument): void {
    this.#call((c, own) => c.dynsa_document_copied_from(own, original.#handle.pointer));
  }

  refresh(): void {
    this.#call((c, own) => c.dynsa_document_refresh(own));
  }

  allow(isAllowed: boolean): void {
    this.#call((c, own) => c.dynsa_document_allow(own, Number(isAllowed)));
  }

  checkPrivacy(): void {
    const { module, pointer } = this.#handle;
    check(module.c.dynsa_document_check_privacy(pointer));
  }

  get info(): DocumentInfo {
    const { module, pointer } = this.#handle;
    const { c, out } = module;
    c.dynsa_document_describe(out, pointer);
    const reason = module.size(out + 44);
    const [hasPast, wasDamaged, wasErased] = module.bytes(out + 49, 3);
    return {
      path: module.string(module.size(out)),
      whyPrivate: reason ? module.string(c.dynsa_private_reason_text(reason)) : undefined,
      hasPast: Boolean(hasPast),
      wasDamaged: Boolean(wasDamaged),
      wasErased: Boolean(wasErased),
      cannotBeRead: module.size(out + 40) !== 0,
      wasRemoved: module.view.getBigInt64(out + 16, true) !== -1n,
    };
  }

  find(id: string): Passage | undefined {
    const { module, pointer } = this.#handle;
    const status = withPath(module, id, (at) =>
      module.c.dynsa_document_find(pointer, at, module.out),
    );
    if (!succeeds(module, status)) return undefined;
    return new Passage(Text.contentOf(this.text), readPastRange(module, module.out), undefined);
  }

  /** Stores what is left, and frees it with its text. */
  close(): void {
    this.text.free();
  }
}

export interface LostPassage {
  id: string;
  path: string;
  isRemoved: boolean;
  /** Of its deletion, in milliseconds since 1970. */
  time: number;
  /** From 0. */
  line: number;
  text: string;
  /** The line of it that matches. */
  shown: string;
}

export class StoreSearch {
  readonly #handle: Handle;

  constructor(store: Handle, queries: readonly Query[], onlyOpenFiles: boolean) {
    const { module } = store;
    const { c } = module;
    this.#handle = withQueries(module, queries, (array, wanted) => {
      const filter = module.out + 8;
      module.bytes(filter, 32).fill(0)[24] = Number(onlyOpenFiles);
      succeeds(
        module,
        c.dynsa_store_search_new(store.pointer, array, wanted.length, filter, module.out),
      );
      return new Handle(this, module, module.size(module.out), c.dynsa_store_search_free, [
        store,
        ...wanted,
      ]);
    });
  }

  /** The next passage, newest first. */
  next(milliseconds: number): LostPassage | 'pending' | 'ended' {
    const { module, pointer } = this.#handle;
    const { out } = module;
    const status = module.c.dynsa_store_search_next(pointer, budgetArgument(milliseconds), out);
    if (!succeeds(module, status)) return status === PENDING ? 'pending' : 'ended';
    const bytes = module.size(out + 36);
    return {
      id: module.string(out),
      path: module.string(module.size(out + 20)),
      isRemoved: module.view.getUint8(out + 17) !== 0,
      time: Number(module.view.getBigInt64(out + 24, true) / 1000n),
      line: module.size(out + 32),
      text: decode(module.bytes(bytes, module.size(out + 40))),
      shown: decode(module.bytes(bytes + module.size(out + 44), module.size(out + 48))),
    };
  }

  /** How many histories could not be read. */
  get unread(): number {
    return this.#handle.module.c.dynsa_store_search_unread(this.#handle.pointer);
  }

  free(): void {
    this.#handle.free();
  }
}

/** Stores what other programs do to a folder's files. A path is relative to that, with slashes. */
export class Recorder {
  readonly #handle: Handle;

  constructor(store: Handle, folder: string) {
    const { module } = store;
    const { c, out } = module;
    if (
      !succeeds(
        module,
        withPath(module, folder, (at) => c.dynsa_recorder_new(store.pointer, at, out)),
      )
    )
      throw new StoreError('DYNSA_NO_HISTORY is set');
    this.#handle = new Handle(this, module, module.size(out), c.dynsa_recorder_free, [store]);
  }

  /** Takes all files that are not ignored, and how many files and folders are. */
  check(paths: readonly string[], ignored: number): void {
    const { module, pointer: own } = this.#handle;
    withEncoded(module, paths.map((path) => `${path}\0`).join(''), ({ pointer, size }) =>
      succeeds(module, module.c.dynsa_recorder_check(own, pointer, size, ignored)),
    );
  }

  changed(path: string): void {
    const { module, pointer } = this.#handle;
    withPath(module, path, (at) => succeeds(module, module.c.dynsa_recorder_changed(pointer, at)));
  }

  removed(path: string): void {
    const { module, pointer } = this.#handle;
    withPath(module, path, (at) => succeeds(module, module.c.dynsa_recorder_removed(pointer, at)));
  }

  /** Gives the milliseconds until it is to run again, or undefined if nothing is left. */
  run(milliseconds: number): number | undefined {
    const { module, pointer } = this.#handle;
    succeeds(
      module,
      module.c.dynsa_recorder_run(pointer, budgetArgument(milliseconds), module.out),
    );
    const wait = module.view.getBigInt64(module.out, true);
    return wait < 0n ? undefined : Math.ceil(Number(wait) / 1000);
  }

  free(): void {
    this.#handle.free();
  }
}

export class Store {
  readonly #handle: Handle;

  /** With a cap of 0, the usual one. */
  constructor(module: Module, system: System, cap: number) {
    const { c, out } = module;
    const settings = out + 8;
    module.system = system;
    module.bytes(settings, 24).fill(0);
    module.view.setBigUint64(settings + 8, BigInt(Math.floor(cap)), true);
    this.#handle = new Handle(
      this,
      module,
      module.result(c.dynsa_store_new(0, settings, out)),
      c.dynsa_store_free,
    );
  }

  get isTurnedOff(): boolean {
    return this.#handle.module.c.dynsa_history_is_turned_off() !== 0;
  }

  /** With `reading`, the text is what the file holds, and nothing is stored. Otherwise it is as it was last stored. */
  open(path: string | undefined, mode: 'storing' | 'in memory' | 'reading'): StoredDocument {
    const { module, pointer } = this.#handle;
    const [text, document, options] = [module.out, module.out + 4, module.out + 8];
    const status = withPath(module, path, (at) => {
      module.bytes(text, 20).fill(0);
      module
        .bytes(options + 4, 3)
        .set([mode === 'reading', mode === 'in memory', mode === 'reading'].map(Number));
      return module.c.dynsa_store_open(pointer, at, options, text, document);
    });
    succeeds(module, status);
    return new StoredDocument(this.#handle, module.size(text), module.size(document));
  }

  #callWith(
    path: string | undefined,
    action: (c: Module['c'], store: Pointer, path: Pointer) => number,
  ): void {
    const { module, pointer } = this.#handle;
    succeeds(
      module,
      withPath(module, path, (at) => action(module.c, pointer, at)),
    );
  }

  renamed(from: string, to: string): void {
    this.#callWith(from, (c, store, old) =>
      withPath(this.#handle.module, to, (at) => c.dynsa_store_renamed(store, old, at)),
    );
  }

  removed(path: string): void {
    this.#callWith(path, (c, store, at) => c.dynsa_store_removed(store, at));
  }

  /** With no path, all. */
  erase(path?: string): void {
    this.#callWith(path, (c, store, at) => c.dynsa_store_erase(store, at));
  }

  /** The time is in milliseconds since 1970. */
  import(path: string, bytes: Uint8Array, time: number): void {
    const { module } = this.#handle;
    module.borrow(bytes.length, (block) => {
      module.bytes(block, bytes.length).set(bytes);
      this.#callWith(path, (c, store, at) =>
        c.dynsa_store_import(store, at, block, bytes.length, BigInt(Math.floor(1000 * time))),
      );
    });
  }

  search(queries: readonly Query[], onlyOpenFiles: boolean): StoreSearch {
    return new StoreSearch(this.#handle, queries, onlyOpenFiles);
  }

  recorder(folder: string): Recorder {
    return new Recorder(this.#handle, folder);
  }

  /** Closes its documents too. */
  free(): void {
    this.#handle.free();
  }
}
