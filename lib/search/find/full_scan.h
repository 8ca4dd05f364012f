/* Finding all matches of any query by a scan, in anything that a reader can read. */
#ifndef DYNSA_SEARCH_FIND_FULL_SCAN_H
#define DYNSA_SEARCH_FIND_FULL_SCAN_H

#include "pattern/pattern.h"

/* It can be run on one reader after another. Its address must not change once it is opened. */
struct full_scan {
    const dynsa_query *query;
    union {
        struct scanner scanner;
        struct matcher matcher; /* for a regular expression */
    };
};

/* False if memory runs out; then there is nothing to close. */
INTERNAL bool full_scan_open(struct full_scan *scan, const dynsa_query *query,
                             dynsa_allocator allocator);
INTERNAL void full_scan_close(struct full_scan *scan);

/* Gives a callback the matches in their order. Errors: MEMORY, LIMIT. */
INTERNAL dynsa_status full_scan_run(struct full_scan *scan, struct reader reader,
                                    match_callback *take, void *context);

#endif
