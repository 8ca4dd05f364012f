/* The tests of lanes.h in NEON. */
#ifndef DYNSA_SBTREE_LANES_NEON_H
#define DYNSA_SBTREE_LANES_NEON_H

#include "base/system/neon.h"
#include "sbtree/lanes.h"

#ifdef HAVE_NEON
static inline uint64_t lanes_below_vector(const uint8_t *lcps, uint8_t depth) {
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < FANOUT; slot += 16)
        mask |= neon_mask(vcltq_u8(vld1q_u8(lcps + slot), vdupq_n_u8(depth))) << slot;
    return mask;
}

static inline uint64_t lanes_agree_vector(const uint8_t *lcps, const uint8_t *symbols,
                                          const uint8_t *head, uint8_t seen) {
    const uint8x16x2_t table = {{vld1q_u8(head), vld1q_u8(head + 16)}};
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < FANOUT; slot += 16) {
        const uint8x16_t depths = vld1q_u8(lcps + slot);
        const uint8x16_t same = vceqq_u8(vqtbl2q_u8(table, depths), vld1q_u8(symbols + slot));
        mask |= neon_mask(vorrq_u8(same, vcgeq_u8(depths, vdupq_n_u8(seen)))) << slot;
    }
    return mask;
}
#endif

#endif
