/* The exact LCPs of the leaf slots whose one-byte field is full, by key.
 *
 * Long LCPs come in runs of neighbouring suffixes of one string, so a sparse table in key order
 * costs little more than four bytes for each, and a slot can change leaves without touching it. */
#ifndef DYNSA_SBTREE_LINKED_LONG_LCPS_H
#define DYNSA_SBTREE_LINKED_LONG_LCPS_H

#include "base/memory.h"

enum { LCP_PAGE = 128 };

struct lcp_page {
    uint32_t lcp[LCP_PAGE]; /* 0 where there is none */
    uint32_t used;
};

struct lcp_directory {
    struct lcp_page *page[LCP_PAGE];
    uint32_t used;
};

/* A zeroed struct is empty. */
struct long_lcps {
    struct lcp_directory **directories;
    size_t capacity;
};

INTERNAL void long_lcps_free(struct long_lcps *table, struct memory *memory);

/* Cannot fail for a key that has an entry. */
INTERNAL bool long_lcps_set(struct long_lcps *table, struct memory *memory, uint32_t key,
                            uint32_t lcp);

/* These two take a key that has an entry. */
INTERNAL void long_lcps_clear(struct long_lcps *table, struct memory *memory, uint32_t key);

static inline uint32_t long_lcps_get(const struct long_lcps *table, uint32_t key) {
    const struct lcp_directory *directory = table->directories[key / LCP_PAGE / LCP_PAGE];
    return directory->page[key / LCP_PAGE % LCP_PAGE]->lcp[key % LCP_PAGE];
}

#endif
