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

SPECIALISED uint8x16_t masked_hits(const struct masked_probes *probes, const uint8_t *starts) {
    uint8x16_t hits = vdupq_n_u8(UINT8_MAX);
    for (size_t i = 0; i < PROBES; i++) {
        const uint8x16_t bytes =
            vandq_u8(vld1q_u8(starts + probes->offset[i]), vdupq_n_u8(probes->mask[i]));
        hits = vandq_u8(hits, vceqq_u8(bytes, vdupq_n_u8(probes->value[i])));
    }
    return hits;
}

SPECIALISED uint64_t block_of_masked_vector(struct masked_probes probes, const uint8_t *block) {
    return neon_mask_of_four(masked_hits(&probes, block), masked_hits(&probes, block + 16),
                             masked_hits(&probes, block + 32), masked_hits(&probes, block + 48));
}

SPECIALISED uint8x16_t word_bytes(uint8x16_t bytes) {
    return vtstq_u8(vqtbl1q_u8(vld1q_u8(WORD_BYTES_LOW), vandq_u8(bytes, vdupq_n_u8(15))),
                    vqtbl1q_u8(vld1q_u8(WORD_BYTES_HIGH), vshrq_n_u8(bytes, 4)));
}

SPECIALISED struct neighbours block_of_neighbours_vector(const uint8_t *before,
                                                         const uint8_t *after) {
    uint8x16_t word[4];
    uint8x16_t wide[4];
    for (size_t i = 0; i < 4; i++) {
        const uint8x16_t left = vld1q_u8(before + 16 * i);
        const uint8x16_t right = vld1q_u8(after + 16 * i);
        word[i] = vorrq_u8(word_bytes(left), word_bytes(right));
        wide[i] = vtstq_u8(vorrq_u8(left, right), vdupq_n_u8(0x80));
    }
    return (struct neighbours){neon_mask_of_four(word[0], word[1], word[2], word[3]),
                               neon_mask_of_four(wide[0], wide[1], wide[2], wide[3])};
}
#endif

#endif
