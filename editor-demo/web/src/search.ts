import { budgetArgument } from './arguments.js';
import type { Content, Range } from './content.js';
import { PENDING, statusIs } from './errors.js';
import { Handle } from './handle.js';
import {
  type FindOptions,
  lastMatch,
  listMatches,
  MATCH_BYTES,
  type RangeOptions,
  readMatches,
} from './matches.js';
import { Query } from './query.js';

/** A count that follows the edits of a text. After one, it reads only what that could change. */
export class Search {
  readonly #content: Content;
  readonly #handle: Handle;

  /** @internal */
  constructor(
    content: Content,
    /** Holding it keeps it from being garbage collected. */
    readonly query: Query,
  ) {
    const { module } = content;
    const { c } = module;
    const wanted = Query.handleOf(query, module);
    const pointer = module.result(c.dynsa_search_new(content.pointer, wanted.pointer, module.out));
    this.#content = content;
    this.#handle = new Handle(this, module, pointer, c.dynsa_search_free, [content.handle, wanted]);
  }

  /** Counts for about this long, or else until done. True while work is left. */
  advance(milliseconds = Infinity): boolean {
    const { module, pointer } = this.#handle;
    return statusIs(PENDING, module.c.dynsa_search_advance(pointer, budgetArgument(milliseconds)));
  }

  /** The matches that start in a range. While work is left, only those that are known so far. */
  count(from?: number, to?: number): number {
    const { module, pointer } = this.#handle;
    const starts = this.#content.startsIn(from, to);
    statusIs(PENDING, module.c.dynsa_search_count(pointer, starts.from, starts.to, module.out));
    return module.size(module.out);
  }

  /** As `text.find`, but quick for any query. Throws while work is left. */
  find(options?: FindOptions): Range[] {
    const { module, pointer } = this.#handle;
    return listMatches(
      this.#content,
      options,
      MATCH_BYTES,
      module.c.dynsa_search_find.bind(null, pointer),
      readMatches,
    );
  }

  /** As `text.findLast`, but quick for any query. Throws while work is left. */
  findLast(options?: RangeOptions): Range | undefined {
    const { module, pointer } = this.#handle;
    return lastMatch(this.#content, options, module.c.dynsa_search_find_last.bind(null, pointer));
  }

  free(): void {
    this.#handle.free();
  }
}
