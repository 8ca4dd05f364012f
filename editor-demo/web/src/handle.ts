// The lifetimes of the library's objects.
import { DynsaError } from './errors.js';
import type { Pointer } from './functions.js';
import type { Module } from './module.js';

const unreachable = new FinalizationRegistry<Handle>((handle) => {
  handle.free();
});

/**
 * An object in the module's memory. It is freed when asked, when its owner is garbage collected, or
 * just before an object that it depends on: the library wants a search freed before its text.
 */
export class Handle {
  #pointer: Pointer;
  readonly #dependents = new Set<Handle>();

  /** `destroy` is one of the module's functions, so that nothing here keeps the owner alive. */
  constructor(
    owner: object,
    readonly module: Module,
    pointer: Pointer,
    private readonly destroy: (pointer: Pointer) => void,
    private readonly dependencies: readonly Handle[] = [],
  ) {
    this.#pointer = pointer;
    for (const dependency of dependencies) dependency.#dependents.add(this);
    unreachable.register(owner, this, this);
  }

  get pointer(): Pointer {
    if (!this.#pointer) throw new DynsaError('freed', 'the object was freed');
    return this.#pointer;
  }

  free(): void {
    if (!this.#pointer) return;
    for (const dependent of this.#dependents) dependent.free();
    for (const dependency of this.dependencies) dependency.#dependents.delete(this);
    unreachable.unregister(this);
    this.destroy(this.#pointer);
    this.#pointer = 0;
  }
}
