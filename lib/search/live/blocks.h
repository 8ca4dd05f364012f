/* The blocks of a live search. They divide the starts of a text, of which its end is one too, and
 * each has the count of its matches.
 *
 *     | COUNTED | COUNTED | EDITED | COUNTED | OUTDATED |
 *
 * An edit joins the blocks that it touches into one EDITED block. A later step makes that OUTDATED,
 * and also the blocks whose matching read the changed bytes. Each OUTDATED block is then counted
 * again, which outdates the next one if the carry into that has changed. */
#ifndef DYNSA_SEARCH_LIVE_BLOCKS_H
#define DYNSA_SEARCH_LIVE_BLOCKS_H

#include "search/live/counter.h"

/* The weights of a block: its length, its matches, and 1 unless it is COUNTED. */
enum { STARTS, MATCHES, UNCOUNTED };

struct block {
    struct item item;
    size_t length;
    enum { COUNTED, OUTDATED, EDITED } state;
    struct carry carry;    /* from the block before */
    size_t matches, ahead; /* if COUNTED; `ahead` is how far its matching read past its end */
    size_t head, tail;     /* if EDITED: how many bytes at each end are unchanged */
    struct link edited;    /* if EDITED: in that list of struct blocks */
};

/* Its address must not change once it is initialised. */
struct blocks {
    struct memory *memory;
    struct sequence all;
    struct link edited;
    size_t behind, ahead; /* the furthest that any block has read before and after itself */
};

/* False if memory runs out. */
INTERNAL bool blocks_init(struct blocks *blocks, struct memory *memory, size_t length);
INTERNAL void blocks_free(struct blocks *blocks);

INTERNAL void blocks_edit(struct blocks *blocks, size_t offset, size_t old_length,
                          size_t new_length);

/* One short step towards counting all blocks before the one that holds an offset, after which that
 * one's carry is valid. DYNSA_NOT_FOUND if they are all counted. Errors: MEMORY, LIMIT. */
INTERNAL dynsa_status blocks_step(struct blocks *blocks, struct counter *counter, size_t offset);

static inline struct block *block_of(struct item *item) {
    return (struct block *)item;
}

#endif
