/* A sort that allocates nothing. qsort may call malloc behind the back of the host's allocator. */
#ifndef DYNSA_BASE_HEAPSORT_H
#define DYNSA_BASE_HEAPSORT_H

#include "base/base.h"

#include <string.h>

enum { LARGEST_ITEM = 160 };

typedef bool ordering(const void *first, const void *second);

SPECIALISED void swap_items(uint8_t *a, uint8_t *b, size_t size) {
    uint8_t spare[LARGEST_ITEM];
    memcpy(spare, a, size);
    memcpy(a, b, size);
    memcpy(b, spare, size);
}

SPECIALISED void sift_item(uint8_t *items, size_t at, size_t count, size_t size,
                           ordering *precedes) {
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && precedes(items + child * size, items + (child + 1) * size);
        if (!precedes(items + at * size, items + child * size))
            return;
        swap_items(items + at * size, items + child * size, size);
    }
}

SPECIALISED void heapsort_items(void *items, size_t count, size_t size, ordering *precedes) {
    ASSERT(size <= LARGEST_ITEM);
    for (size_t at = count / 2; at-- > 0;)
        sift_item(items, at, count, size, precedes);
    while (count-- > 1) {
        swap_items(items, (uint8_t *)items + count * size, size);
        sift_item(items, 0, count, size, precedes);
    }
}

#endif
