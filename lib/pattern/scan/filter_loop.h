/* Running a filter over bytes, a block of starts at a time. */
#ifndef DYNSA_PATTERN_SCAN_FILTER_LOOP_H
#define DYNSA_PATTERN_SCAN_FILTER_LOOP_H

#include "pattern/query/filter.h"

enum { FILTER_BLOCK = 64 };

/* A bit for each start from `first` on that passes. */
struct candidates {
    size_t first;
    uint64_t mask;
};

/* The first block of starts in [from, to) of which any passes; its mask is 0 if there is none. */
INTERNAL struct candidates filter_next(const struct filter *filter, const uint8_t *bytes,
                                       size_t from, size_t to);

/* Lists all blocks of the starts before `to` in which any passes, and returns how many those are.
 * `out` has room for every block. */
INTERNAL size_t filter_list(const struct filter *filter, const uint8_t *bytes, size_t to,
                            struct candidates *out);

#endif
