/* Items of one size, numbered 0 to count - 1 without holes, in a few large chunks. */
#ifndef DYNSA_SBTREE_LINKED_CHUNKED_ARRAY_H
#define DYNSA_SBTREE_LINKED_CHUNKED_ARRAY_H

#include "base/memory.h"

/* Every chunk but the last holds 2^shift items. The last one moves as it grows and shrinks, so
 * chunked_array_reserve and chunked_array_trim invalidate pointers to items. */
struct chunked_array {
    char **chunks;
    size_t chunk_capacity;
    size_t item_size;
    size_t capacity;
    uint32_t count;
    unsigned shift;
};

INTERNAL void chunked_array_init(struct chunked_array *array, size_t item_size);
INTERNAL void chunked_array_free(struct chunked_array *array, struct memory *memory);

/* Enlarges the last chunk towards `wanted` items in all, or starts the next one. */
INTERNAL bool chunked_array_grow(struct chunked_array *array, struct memory *memory, size_t wanted);

/* Makes room for `more` items beyond `count`. */
INTERNAL bool chunked_array_reserve(struct chunked_array *array, struct memory *memory,
                                    size_t more);

/* Shrinks an array that is mostly unused. If memory for a smaller chunk runs out, it keeps the old
 * one. */
INTERNAL void chunked_array_trim(struct chunked_array *array, struct memory *memory);

static inline void *chunked_array_item(const struct chunked_array *array, uint32_t id) {
    ASSERT(id < array->capacity);
    return array->chunks[id >> array->shift] + (id & ((1U << array->shift) - 1)) * array->item_size;
}

#endif
