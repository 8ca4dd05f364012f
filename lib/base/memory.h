/* Allocation through the caller's allocator, with an account of what is held. */
#ifndef DYNSA_BASE_MEMORY_H
#define DYNSA_BASE_MEMORY_H

#include "base/base.h"

#include <dynsa/base.h>

struct memory {
    dynsa_allocator allocator;
    size_t used;  /* never above `limit` */
    size_t limit; /* SIZE_MAX for none */
    bool capped;  /* the last allocation that failed was refused by `limit` */
};

INTERNAL dynsa_allocator memory_default_allocator(void);

/* An empty account with no limit. A call on a const object opens one for its scratch space, since
 * it may not change the object's account. */
static inline struct memory memory_open(dynsa_allocator allocator) {
    return (struct memory){.allocator = allocator, .limit = SIZE_MAX};
}

/* A block of count * size bytes, or null. A product that overflows fails. */
INTERNAL void *memory_alloc(struct memory *memory, size_t count, size_t size);
INTERNAL void *memory_alloc_zeroed(struct memory *memory, size_t count, size_t size);

/* Frees a block, given the count and size that it was allocated with. Does nothing with null. The
 * block may hold `memory` itself. */
INTERNAL void memory_free(struct memory *memory, const void *block, size_t count, size_t size);

/* Moves a block, which may be null, into one of another count. On failure the old one stays. */
INTERNAL void *memory_resize(struct memory *memory, void *block, size_t old_count, size_t new_count,
                             size_t size);

/* Returns `block` with room for `needed` items, at least doubling it if it must grow. New items
 * are zeroed. On failure returns null, and the old block stays. */
INTERNAL void *memory_grow(struct memory *memory, void *block, size_t *capacity, size_t needed,
                           size_t size);

/* Returns `block` with room for just `count` items, or as it is if memory runs out. */
INTERNAL void *memory_fit(struct memory *memory, void *block, size_t *capacity, size_t count,
                          size_t size);

#endif
