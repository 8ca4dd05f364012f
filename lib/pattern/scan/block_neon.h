/* The tests of block.h in NEON. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_NEON_H
#define DYNSA_PATTERN_SCAN_BLOCK_NEON_H

#include "base/system/neon.h"
#include "pattern/scan/block.h"

#ifdef HAVE_NEON
SPECIALISED uint8x16_t probe_hits(const struct probe *probe, const uint8_t *starts,
                                  enum probing probing) {
    const uint8x16_t bytes = vld1q_u8(starts + probe->offset);
    if (probing == OF_BYTES)
        return vceqq_u8(bytes, vdupq_n_u8(probe->byte));
    const uint8x16_t low = vqtbl1q_u8(vld1q_u8(probe->low), vandq_u8(bytes, vdupq_n_u8(15)));
    const uint8x16_t high = vqtbl1q_u8(vld1q_u8(probe->high), vshrq_n_u8(bytes, 4));
    return probing == OF_ALTERNATIVES ? vandq_u8(low, high) : vtstq_u8(low, high);
}

SPECIALISED uint64_t block_vector(const struct probe *probe, const uint8_t *block,
                                  enum probing probing) {
    uint8x16_t hits[FILTER_BLOCK / 16];
    uint8x16_t any = vdupq_n_u8(0);
    for (unsigned i = 0; i < COUNT_OF(hits); i++, block += 16) {
        hits[i] =
            vandq_u8(probe_hits(probe, block, probing), probe_hits(probe + 1, block, probing));
        hits[i] = vandq_u8(hits[i], probe_hits(probe + 2, block, probing));
        any = vorrq_u8(any, hits[i]);
    }
    if (!vmaxvq_u8(any))
        return 0;
    uint64_t mask = 0;
    for (unsigned i = 0; i < COUNT_OF(hits); i++)
        mask |= neon_mask(vtstq_u8(hits[i], hits[i])) << 16 * i;
    return mask;
}

static inline uint64_t block_of_bytes_vector(const struct filter *filter, const uint8_t *block) {
    return block_vector(filter->probe, block, OF_BYTES);
}

static inline uint64_t block_of_sets_vector(const struct filter *filter, const uint8_t *block) {
    return block_vector(filter->probe, block, OF_SETS);
}

static inline uint64_t block_of_alternatives_vector(const struct filter *filter,
                                                    const uint8_t *block) {
    return block_vector(filter->probe, block, OF_ALTERNATIVES);
}
#endif

#endif
