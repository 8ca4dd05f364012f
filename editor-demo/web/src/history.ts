import { budgetArgument, limitArgument } from './arguments.js';
import type { Content } from './content.js';
import { check, PENDING, statusIs } from './errors.js';
import { Handle } from './handle.js';
import {
  Passage,
  PAST_MATCH_BYTES,
  type PastRange,
  readPastRange,
  writePastRange,
} from './passage.js';
import { Query } from './query.js';

/**
 * A search of deleted text, in slices of time. It gives each passage once, newest first, however
 * many matches that has. After any change to the text or its versions it starts anew.
 */
export class HistorySearch {
  readonly #content: Content;
  readonly #handle: Handle;
  #revision: number;
  /** The last passage that was given, and how many matches lie in it or before it. */
  #last: PastRange | undefined;
  #skipped = 0;

  /** @internal */
  constructor(
    content: Content,
    /** With none, all passages are found. Holding it keeps it from being garbage collected. */
    readonly query: Query | undefined,
  ) {
    const { module, handle } = content;
    const { c } = module;
    const wanted = query === undefined ? undefined : Query.handleOf(query, module);
    this.#content = content;
    this.#revision = content.revision;
    this.#handle = wanted
      ? new Handle(
          this,
          module,
          module.result(c.dynsa_history_search_new(handle.pointer, wanted.pointer, module.out)),
          c.dynsa_history_search_free,
          [handle, wanted],
        )
      : new Handle(this, module, handle.pointer, doNothing, [handle]);
  }

  /** Searches for about this long, or else until done. True while work is left. */
  advance(milliseconds = Infinity): boolean {
    const { module, pointer } = this.#handle;
    const budget = budgetArgument(milliseconds);
    return (
      this.query !== undefined &&
      statusIs(PENDING, module.c.dynsa_history_search_advance(pointer, budget))
    );
  }

  /** The next passages of those that are known so far. */
  next(limit = Infinity): Passage[] {
    limitArgument(limit, 'limit');
    if (this.#revision !== this.#content.revision)
      [this.#revision, this.#last, this.#skipped] = [this.#content.revision, undefined, 0];
    const passages: Passage[] = [];
    let [last, skipped] = [this.#last, this.#skipped];
    while (passages.length < limit) {
      if (this.query && last) skipped = this.#firstOutside(last, skipped);
      const match = this.query ? this.#matchAt(skipped) : this.#passageAfter(last);
      if (!match) break;
      last = this.query ? this.#widen(match) : match;
      skipped++;
      passages.push(
        new Passage(this.#content, last, this.query ? match : { ...last, to: last.from }),
      );
    }
    [this.#last, this.#skipped] = [last, skipped];
    return passages;
  }

  /** The one range that a call wrote after `out`, if the count in `out` says that it did. */
  #single(status: number): PastRange | undefined {
    const { module } = this.#handle;
    statusIs(PENDING, status);
    return module.size(module.out)
      ? readPastRange(module, module.out + PAST_MATCH_BYTES)
      : undefined;
  }

  #matchAt(rank: number): PastRange | undefined {
    const { module, pointer } = this.#handle;
    return this.#single(
      module.c.dynsa_history_search_find(
        pointer,
        rank,
        module.out + PAST_MATCH_BYTES,
        1,
        module.out,
      ),
    );
  }

  #passageAfter(last: PastRange | undefined): PastRange | undefined {
    const { module, pointer } = this.#handle;
    const after = last ? writePastRange(module, module.out + 2 * PAST_MATCH_BYTES, last) : 0;
    return this.#single(
      module.c.dynsa_text_list_passages(
        pointer,
        after,
        module.out + PAST_MATCH_BYTES,
        1,
        module.out,
      ),
    );
  }

  #widen(match: PastRange): PastRange {
    const { module, pointer } = this.#content;
    check(
      module.c.dynsa_text_passage(
        pointer,
        writePastRange(module, module.out + PAST_MATCH_BYTES, match),
        module.out,
      ),
    );
    return readPastRange(module, module.out);
  }

  /** The rank of the first match from `rank` on that is outside a passage or not known yet, by exponential search. */
  #firstOutside(passage: PastRange, rank: number): number {
    const isInside = (at: number): boolean => {
      const match = this.#matchAt(at);
      return match?.version === passage.version && match.to <= passage.to;
    };
    let step = 1;
    for (; isInside(rank + step - 1); step *= 2) rank += step;
    for (step /= 2; step >= 1; step /= 2) if (isInside(rank + step - 1)) rank += step;
    return rank;
  }

  free(): void {
    this.#handle.free();
  }
}

/** A search with no query has no object of its own in the module. */
function doNothing(): void {
  return;
}
