/* The blocks of a live search. They divide the starts of a text, with one more for its end.
 *
 *     | counted | counted | edited ..#.. | counted |   spoiled        |
 *
 * An edit makes one block of those that it touches. Later, the blocks whose matching read what it
 * changed are spoiled too. Counting a block again spoils the next if it leaves another carry. */
#ifndef DYNSA_LIVE_BLOCKS_H
#define DYNSA_LIVE_BLOCKS_H

#include "live/counter.h"

/* The weights of a block. The last is 1 unless it is counted. */
enum { STARTS, MATCHES, UNCOUNTED };

struct block {
    struct item item;
    size_t length;
    enum { COUNTED, SPOILED, EDITED } state;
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

/* Each gives false without memory. */
bool blocks_init(struct blocks *blocks, struct memory *memory, size_t length);
bool blocks_split(struct blocks *blocks, struct block *block, size_t length);
void blocks_free(struct blocks *blocks);

void blocks_edit(struct blocks *blocks, size_t offset, size_t old_length, size_t new_length);

/* Spoils an edited block, and those that depend on what it changed. */
void blocks_spread(struct blocks *blocks, struct counter *counter);

/* The first block that is not counted, or null. A very short one is joined with the next. */
struct block *blocks_next_spoiled(struct blocks *blocks, size_t shortest);

void blocks_record(struct blocks *blocks, struct block *block, const struct count *count);

static inline struct block *block_of(struct item *item) {
    return (struct block *)item;
}

#endif
