/* How far along a text a reach goes. */
#ifndef DYNSA_PATTERN_MATCHER_REACH_H
#define DYNSA_PATTERN_MATCHER_REACH_H

#include "buffer/reader.h"
#include "pattern/query/regex.h"

/* An offset, no lower than `floor`, before which nothing with this reach starts that gets to
 * `offset`. */
size_t reach_back(const struct reach *reach, struct reader *reader, size_t offset, size_t floor);

/* An offset that nothing gets past which starts at `offset` or before; `ceiling` if that is lower.
 */
size_t reach_on(const struct reach *reach, struct reader *reader, size_t offset, size_t ceiling);

static inline bool reach_is_endless(const struct reach *reach) {
    uint16_t ascii = UINT16_MAX;
    for (size_t row = 0; row < 8; row++)
        ascii &= reach->set.row[row];
    return reach->bytes == UNBOUNDED && reach->breaks == UNBOUNDED && ascii == UINT16_MAX;
}

#endif
