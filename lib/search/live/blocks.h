/* The blocks of a live search. They divide the starts of a text, with one more for its end.
 *
 *     | counted | counted | edited ..#.. | counted |   outdated        |
 *
 * An edit makes one block of those that it touches. Later, the blocks whose matching read what it
 * changed are outdated too. Counting a block again outdates the next if it leaves another carry. */
#ifndef DYNSA_SEARCH_LIVE_BLOCKS_H
#define DYNSA_SEARCH_LIVE_BLOCKS_H

#include "search/live/counter.h"

/* The weights of a block. The last is 1 unless it is counted. */
enum { STARTS, MATCHES, UNCOUNTED };

struct block {
    struct item item;
    size_t length;
    enum { COUNTED, OUTDATED, EDITED } state;
    struct carry carry;    /* into it */
    size_t matches, ahead; /* if counted */
    size_t head, tail;     /* if edited: how much at each end is as it was */
    struct link edited;    /* likewise */
};

/* It must not move once initialised. */
struct blocks {
    struct memory *memory;
    struct sequence all;
    struct link edited;
    size_t behind, ahead; /* the furthest that any block has read */
};

/* False without memory. */
bool blocks_init(struct blocks *blocks, struct memory *memory, size_t length);
void blocks_free(struct blocks *blocks);

void blocks_edit(struct blocks *blocks, size_t offset, size_t old_length, size_t new_length);

/* One short step towards counting all blocks before the one that holds an offset, which makes that
 * one's carry right. DYNSA_NOT_FOUND if they are all counted. Errors: MEMORY, LIMIT. */
dynsa_status blocks_step(struct blocks *blocks, struct counter *counter, size_t offset);

static inline struct block *block_of(struct item *item) {
    return (struct block *)item;
}

#endif
