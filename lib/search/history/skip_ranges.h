/* The parts of removed ranges in which, by the index, none of a regular expression's required
 * literals lies. A search of history skips them. They are ranges of versions, so they stay valid
 * when the index changes. */
#ifndef DYNSA_SEARCH_HISTORY_SKIP_RANGES_H
#define DYNSA_SEARCH_HISTORY_SKIP_RANGES_H

#include "pattern/query/query.h"
#include "text/text.h"

struct skip_range {
    dynsa_version version;
    size_t from, to;
};

/* A zeroed struct has none. */
struct skip_ranges {
    const struct required_literals *required;
    size_t slack;          /* a literal may start this much before its hit */
    struct skip_range *at; /* newest version first, then by offset */
    size_t count, capacity;
};

/* Finds none if the prefilter would be quicker, if it would take more than `budget` nanoseconds, or
 * if memory runs out. */
INTERNAL void skip_ranges_find(struct skip_ranges *skip_ranges, struct memory *memory,
                               const dynsa_text *text, const dynsa_query *query, double budget);
INTERNAL void skip_ranges_free(struct skip_ranges *skip_ranges, struct memory *memory);

#endif
