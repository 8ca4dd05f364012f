/* The histories that a search may have to open, and the latest time at which each can have lost
 * anything. */
#ifndef DYNSA_STORE_CANDIDATES_H
#define DYNSA_STORE_CANDIDATES_H

#include "store/catalog/catalog.h"

/* A copy of a dynsa_store_filter. */
struct search_scope {
    struct encoder paths; /* spelled, each with its NUL */
    int64_t since, until;
};

INTERNAL bool scope_has_path(const struct search_scope *scope, const char *path);

struct candidate_history {
    uint64_t key;
    int64_t latest;
};

/* Sorted by `latest`, rising. A key may come more than once. */
struct candidate_histories {
    struct candidate_history *at;
    size_t count, capacity;
};

/* Asks the catalogs, and adds the histories that are newer than those. With no catalog that can be
 * read, all are candidates. Errors: MEMORY, IO. */
INTERNAL dynsa_status candidates_collect(struct candidate_histories *out, struct folder *folder,
                                         const struct needed_grams *needed,
                                         const struct search_scope *scope);

#endif
