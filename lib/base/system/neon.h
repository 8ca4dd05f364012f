/* NEON has no instruction like x86's movemask, which gives a bit for each byte of a comparison. */
#ifndef DYNSA_BASE_SYSTEM_NEON_H
#define DYNSA_BASE_SYSTEM_NEON_H

#include "base/system/cpu.h"

#ifdef HAVE_NEON
#include <arm_neon.h>

/* A bit for each of 16 bytes that are 0 or 255. */
static inline uint64_t neon_mask(uint8x16_t lanes) {
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
    const uint8x16_t bits = vandq_u8(lanes, weights);
    return vaddv_u8(vget_low_u8(bits)) | (uint64_t)vaddv_u8(vget_high_u8(bits)) << 8;
}

/* A bit for each of 64 bytes that are 0 or 255, made by adding neighbouring lanes. */
static inline uint64_t neon_mask_of_four(uint8x16_t a, uint8x16_t b, uint8x16_t c, uint8x16_t d) {
    const uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(UINT64_C(0x8040201008040201)));
    const uint8x16_t fours = vpaddq_u8(vpaddq_u8(vandq_u8(a, weights), vandq_u8(b, weights)),
                                       vpaddq_u8(vandq_u8(c, weights), vandq_u8(d, weights)));
    return vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)), 0);
}
#endif

#endif
