/* Items of one size, numbered 0 to count - 1 without holes, in a few large chunks. */
#ifndef DYNSA_SBTREE_LINKED_SLAB_H
#define DYNSA_SBTREE_LINKED_SLAB_H

#include "base/memory.h"

/* Every chunk but the last holds 2^shift items. The last one moves as it grows and shrinks, so
 * slab_reserve and slab_trim end the life of pointers to items. */
struct slab {
    char **chunks;
    size_t chunk_capacity;
    size_t item_size;
    size_t capacity;
    uint32_t count;
    unsigned shift;
};

void slab_init(struct slab *slab, size_t item_size);
void slab_free(struct slab *slab, struct memory *memory);

/* Enlarges the last chunk towards `wanted` items in all, or starts the next one. */
bool slab_grow(struct slab *slab, struct memory *memory, size_t wanted);

/* Makes room for `more` items beyond `count`. */
bool slab_reserve(struct slab *slab, struct memory *memory, size_t more);

/* Shrinks a slab that is mostly unused. Without memory for a smaller chunk it keeps the old one. */
void slab_trim(struct slab *slab, struct memory *memory);

static inline void *slab_item(const struct slab *slab, uint32_t id) {
    return slab->chunks[id >> slab->shift] + (id & ((1U << slab->shift) - 1)) * slab->item_size;
}

#endif
