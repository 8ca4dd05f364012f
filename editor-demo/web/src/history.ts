import { budgetArgument, limitArgument } from './arguments.js';
import type { Content } from './content.js';
import { PENDING, statusIs } from './errors.js';
import type { Pointer } from './functions.js';
import { Handle } from './handle.js';
import type { Module } from './module.js';
import { Passage, PAST_MATCH_BYTES, readPastRange } from './passage.js';
import { Query } from './query.js';

/** @internal Lends a function an array of pointers to some queries. */
export function withQueries<Result>(
  module: Module,
  queries: readonly Query[],
  use: (array: Pointer, handles: Handle[]) => Result,
): Result {
  const handles = queries.map((query) => Query.handleOf(query, module));
  return module.borrow(4 * handles.length, (array) => {
    handles.forEach((query, i) => {
      module.view.setUint32(array + 4 * i, query.pointer, true);
    });
    return use(array, handles);
  });
}

/**
 * A search of deleted text, in slices of time. It gives the passages that have a match of every
 * query, each once, newest first. After any change to the text or its versions it starts anew.
 */
export class HistorySearch {
  readonly #content: Content;
  readonly #handle: Handle;
  #revision: number;
  #given = 0;

  /** @internal */
  constructor(
    content: Content,
    /** Holding them keeps them from being garbage collected. */
    readonly queries: readonly Query[],
  ) {
    const { module, handle } = content;
    const { c } = module;
    this.#content = content;
    this.#revision = content.revision;
    this.#handle = withQueries(module, queries, (array, wanted) => {
      const pointer = module.result(
        c.dynsa_passage_search_new(handle.pointer, array, wanted.length, module.out),
      );
      return new Handle(this, module, pointer, c.dynsa_passage_search_free, [handle, ...wanted]);
    });
  }

  /** Searches for about this long, or else until done. True while work is left. */
  advance(milliseconds = Infinity): boolean {
    const { module, pointer } = this.#handle;
    return statusIs(
      PENDING,
      module.c.dynsa_passage_search_advance(pointer, budgetArgument(milliseconds)),
    );
  }

  /** The next passages of those that are known so far. */
  next(limit = Infinity): Passage[] {
    const { module, pointer } = this.#handle;
    const found = module.out + PAST_MATCH_BYTES;
    const passages: Passage[] = [];
    limitArgument(limit, 'limit');
    if (this.#revision !== this.#content.revision)
      [this.#revision, this.#given] = [this.#content.revision, 0];
    while (passages.length < limit) {
      const rank = this.#given + passages.length;
      statusIs(PENDING, module.c.dynsa_passage_search_find(pointer, rank, found, 1, module.out));
      if (rank >= module.size(module.out)) break;
      passages.push(new Passage(this.#content, readPastRange(module, found), this.queries[0]));
    }
    this.#given += passages.length;
    return passages;
  }

  free(): void {
    this.#handle.free();
  }
}
