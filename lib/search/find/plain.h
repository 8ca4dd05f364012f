/* Finding all matches by reading, in anything that a reader can read. */
#ifndef DYNSA_SEARCH_FIND_PLAIN_H
#define DYNSA_SEARCH_FIND_PLAIN_H

#include "pattern/matcher/matcher.h"
#include "pattern/scan/scanner.h"

/* It serves one reader after another, and must not move once opened. */
struct plain {
    const dynsa_query *query;
    union {
        struct scanner scanner;
        struct matcher matcher; /* for a regular expression */
    };
};

/* False without memory; then there is nothing to close. */
bool plain_open(struct plain *plain, const dynsa_query *query, dynsa_allocator allocator);
void plain_close(struct plain *plain);

/* Gives a callback the matches in their order. Errors: MEMORY, LIMIT. */
dynsa_status plain_scan(struct plain *plain, struct reader reader, match_callback *take,
                        void *context);

#endif
