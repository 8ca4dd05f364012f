/* Applying a pattern's reach to a text: how far a try can read from an offset, and from how far
 * back it can get there. */
#ifndef DYNSA_PATTERN_MATCHER_REACH_H
#define DYNSA_PATTERN_MATCHER_REACH_H

#include "buffer/reader.h"
#include "pattern/query/regex.h"

/* A lower bound on the start of any try with this reach that gets to `offset`. It is at least
 * `floor`. */
INTERNAL size_t reach_back(const struct reach *reach, struct reader *reader, size_t offset,
                           size_t floor);

/* An upper bound on how far any try with this reach gets that starts at `offset` or before. It is
 * at most `ceiling`. */
INTERNAL size_t reach_on(const struct reach *reach, struct reader *reader, size_t offset,
                         size_t ceiling);

/* Whether a reach has no bound on bytes or lines, and no barrier in ASCII. */
static inline bool reach_is_endless(const struct reach *reach) {
    uint16_t ascii = UINT16_MAX;
    for (size_t row = 0; row < 8; row++)
        ascii &= reach->set.row[row];
    return reach->bytes == UNBOUNDED && reach->breaks == UNBOUNDED && ascii == UINT16_MAX;
}

#endif
