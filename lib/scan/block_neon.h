/* The tests of block.h in NEON. */
#ifndef DYNSA_SCAN_BLOCK_NEON_H
#define DYNSA_SCAN_BLOCK_NEON_H

#include "base/neon.h"
#include "scan/block.h"

#ifdef HAVE_NEON
SPECIALISED uint8x16_t probe_hits(const struct probe *probe, const uint8_t *starts, bool sets) {
    const uint8x16_t bytes = vld1q_u8(starts + probe->offset);
    if (!sets)
        return vceqq_u8(bytes, vdupq_n_u8(probe->byte));
    return vtstq_u8(vqtbl1q_u8(vld1q_u8(probe->low), vandq_u8(bytes, vdupq_n_u8(15))),
                    vqtbl1q_u8(vld1q_u8(probe->high), vshrq_n_u8(bytes, 4)));
}

SPECIALISED uint64_t block_vector(const struct probe *probe, const uint8_t *block, bool sets) {
    uint8x16_t hits[FILTER_BLOCK / 16];
    uint8x16_t any = vdupq_n_u8(0);
    for (unsigned i = 0; i < COUNT_OF(hits); i++, block += 16) {
        hits[i] = vandq_u8(probe_hits(probe, block, sets), probe_hits(probe + 1, block, sets));
        hits[i] = vandq_u8(hits[i], probe_hits(probe + 2, block, sets));
        any = vorrq_u8(any, hits[i]);
    }
    if (!vmaxvq_u8(any))
        return 0;
    uint64_t mask = 0;
    for (unsigned i = 0; i < COUNT_OF(hits); i++)
        mask |= neon_mask(hits[i]) << 16 * i;
    return mask;
}

static inline uint64_t block_of_bytes_vector(const struct filter *filter, const uint8_t *block) {
    return block_vector(filter->probe, block, false);
}

static inline uint64_t block_of_sets_vector(const struct filter *filter, const uint8_t *block) {
    return block_vector(filter->probe, block, true);
}
#endif

#endif
