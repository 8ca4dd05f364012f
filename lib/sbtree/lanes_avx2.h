/* The tests of lanes.h in AVX2. */
#ifndef DYNSA_SBTREE_LANES_AVX2_H
#define DYNSA_SBTREE_LANES_AVX2_H

#include "base/system/cpu.h"
#include "sbtree/lanes.h"

#ifdef HAVE_AVX2
#include <immintrin.h>

VECTOR_CODE static inline __m256i lanes_at_least(__m256i depths, uint8_t depth) {
    return _mm256_cmpeq_epi8(_mm256_max_epu8(depths, _mm256_set1_epi8((char)depth)), depths);
}

VECTOR_CODE static inline uint64_t lanes_below_vector(const uint8_t *lcps, uint8_t depth) {
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < LANES; slot += 32) {
        const __m256i depths = _mm256_loadu_si256((const void *)(lcps + slot));
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(lanes_at_least(depths, depth)) << slot;
    }
    return ~mask;
}

VECTOR_CODE static inline uint64_t lanes_agree_vector(const uint8_t *lcps, const uint8_t *symbols,
                                                      const uint8_t *head, uint8_t seen) {
    const __m256i front = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)head));
    const __m256i back = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(head + 16)));
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < LANES; slot += 32) {
        const __m256i depths = _mm256_loadu_si256((const void *)(lcps + slot));
        const __m256i own = _mm256_loadu_si256((const void *)(symbols + slot));
        /* Bit 4 of a depth, moved to the top, chooses the half of the head. */
        const __m256i wanted =
            _mm256_blendv_epi8(_mm256_shuffle_epi8(front, depths),
                               _mm256_shuffle_epi8(back, depths), _mm256_slli_epi16(depths, 3));
        const __m256i agree =
            _mm256_or_si256(_mm256_cmpeq_epi8(wanted, own), lanes_at_least(depths, seen));
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(agree) << slot;
    }
    return mask;
}
#endif

#endif
