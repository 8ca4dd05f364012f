/* Tests of one block of starts. These are the portable versions, which tests compare
 * with those in block_avx2.h, block_avx512.h, block_neon.h and block_wasm.h. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_H
#define DYNSA_PATTERN_SCAN_BLOCK_H

#include "base/bytes.h"
#include "buffer/unicode/words.h"
#include "pattern/query/short_pattern.h"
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

static inline uint64_t block_of_masked_portable(struct masked_probes probes, const uint8_t *block) {
    const uint64_t ones = TOP_BITS >> 7;
    uint64_t mask = 0;
    for (unsigned at = 0; at < FILTER_BLOCK; at += 8) {
        uint64_t differ = 0;
        for (size_t i = 0; i < PROBES; i++)
            differ |= (load_word(block + at + probes.offset[i]) & probes.mask[i] * ones) ^
                      probes.value[i] * ones;
        mask |= (nonzero_bytes(differ) ^ 0xFF) << at;
    }
    return mask;
}

/* For each of 64 pairs of bytes: whether either is an ASCII word character, or is not ASCII. */
struct neighbours {
    uint64_t word, wide;
};

/* The ASCII word characters, as a probe's `low` and `high`. */
__attribute__((unused)) static const uint8_t WORD_BYTES_LOW[16] = {
    0x0D, 0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x0F, 0x0E, 0x02, 0x02, 0x02, 0x02, 0x06};
__attribute__((unused)) static const uint8_t WORD_BYTES_HIGH[16] = {
    0, 0, 0, 0x01, 0x02, 0x04, 0x02, 0x08, 0, 0, 0, 0, 0, 0, 0, 0};

static inline struct neighbours block_of_neighbours_portable(const uint8_t *before,
                                                             const uint8_t *after) {
    struct neighbours found = {0, 0};
    for (unsigned at = 0; at < FILTER_BLOCK; at++) {
        found.word |= (uint64_t)(words_is_ascii_word(before[at]) || words_is_ascii_word(after[at]))
                      << at;
        found.wide |= (uint64_t)((before[at] | after[at]) >> 7) << at;
    }
    return found;
}

#endif
