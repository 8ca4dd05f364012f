/* The filter's test of one block of starts. These are the portable versions, which tests compare
 * with those in block_avx2.h and block_neon.h. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_H
#define DYNSA_PATTERN_SCAN_BLOCK_H

#include "base/bytes.h"
#include "pattern/scan/filter_loop.h"

static inline uint64_t block_of_sets_portable(const struct filter *filter, const uint8_t *block) {
    uint64_t mask = 0;
    for (unsigned at = 0; at < FILTER_BLOCK; at++)
        mask |= (uint64_t)start_passes(filter, block + at, filter->probing) << at;
    return mask;
}

static inline uint64_t block_of_alternatives_portable(const struct filter *filter,
                                                      const uint8_t *block) {
    return block_of_sets_portable(filter, block);
}

static inline uint64_t block_of_bytes_portable(const struct filter *filter, const uint8_t *block) {
    uint64_t mask = 0;
    for (unsigned at = 0; at < FILTER_BLOCK; at += 8) {
        uint64_t differ = 0;
        for (size_t i = 0; i < PROBES; i++)
            differ |= load_word(block + at + filter->probe[i].offset) ^
                      filter->probe[i].byte * UINT64_C(0x0101010101010101);
        mask |= (nonzero_bytes(differ) ^ 0xFF) << at;
    }
    return mask;
}

#endif
