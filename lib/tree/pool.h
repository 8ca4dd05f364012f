/* Items of one size, numbered 0 to count - 1 without holes, in a few large chunks. */
#ifndef DYNSA_TREE_POOL_H
#define DYNSA_TREE_POOL_H

#include "base/memory.h"

/* Every chunk but the last holds 2^shift items. The last one moves as it grows and shrinks, so
 * pool_reserve and pool_trim end the life of pointers to items. */
struct pool {
    char **chunks;
    size_t chunk_capacity;
    size_t item_size;
    size_t capacity;
    uint32_t count;
    unsigned shift;
};

void pool_init(struct pool *pool, size_t item_size);
void pool_free(struct pool *pool, struct memory *memory);

/* Enlarges the last chunk towards `wanted` items in all, or starts the next one. */
bool pool_grow(struct pool *pool, struct memory *memory, size_t wanted);

/* Makes room for `more` items beyond `count`. */
bool pool_reserve(struct pool *pool, struct memory *memory, size_t more);

/* Shrinks a pool that is mostly unused. Without memory for a smaller chunk it keeps the old one. */
void pool_trim(struct pool *pool, struct memory *memory);

static inline void *pool_item(const struct pool *pool, uint32_t id) {
    return pool->chunks[id >> pool->shift] + (id & ((1U << pool->shift) - 1)) * pool->item_size;
}

#endif
