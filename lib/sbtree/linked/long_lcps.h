/* The exact LCPs of the leaf slots whose one-byte field is full, by key.
 *
 * Long LCPs come in runs of neighbouring suffixes of one string, so a sparse table in key order
 * costs little more than four bytes for each, and a slot can change leaves without touching it. */
#ifndef DYNSA_SBTREE_LINKED_LONG_LCPS_H
#define DYNSA_SBTREE_LINKED_LONG_LCPS_H

#include "base/memory.h"

enum { LCP_STRIP = 128 };

struct lcp_strip {
    uint32_t lcp[LCP_STRIP]; /* 0 where there is none */
    uint32_t used;
};

struct lcp_grid {
    struct lcp_strip *strip[LCP_STRIP];
    uint32_t used;
};

/* Zeroed, it is empty. */
struct long_lcps {
    struct lcp_grid **grids;
    size_t capacity;
};

void long_lcps_free(struct long_lcps *table, struct memory *memory);

/* Cannot fail for a key that has an entry. */
bool long_lcps_set(struct long_lcps *table, struct memory *memory, uint32_t key, uint32_t lcp);

/* These two take a key that has an entry. */
void long_lcps_clear(struct long_lcps *table, struct memory *memory, uint32_t key);

static inline uint32_t long_lcps_get(const struct long_lcps *table, uint32_t key) {
    const struct lcp_grid *grid = table->grids[key / LCP_STRIP / LCP_STRIP];
    return grid->strip[key / LCP_STRIP % LCP_STRIP]->lcp[key % LCP_STRIP];
}

#endif
