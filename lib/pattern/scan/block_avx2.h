/* The tests of block.h in AVX2. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_AVX2_H
#define DYNSA_PATTERN_SCAN_BLOCK_AVX2_H

#include "base/system/cpu.h"
#include "pattern/scan/block.h"

#ifdef HAVE_AVX2
#include <immintrin.h>

VECTOR_CODE static inline __m256i probe_bytes(const struct probe *probe, const uint8_t *starts) {
    return _mm256_loadu_si256((const void *)(starts + probe->offset));
}

VECTOR_CODE static inline __m256i probe_hits(const struct probe *probe, const uint8_t *starts) {
    return _mm256_cmpeq_epi8(probe_bytes(probe, starts), _mm256_set1_epi8((char)probe->byte));
}

VECTOR_CODE static inline __m256i look_up(const uint8_t *table, __m256i halves) {
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)),
                               _mm256_and_si256(halves, _mm256_set1_epi8(15)));
}

/* Not 0 in each lane whose byte is in the set. */
VECTOR_CODE static inline __m256i probe_members(const struct probe *probe, const uint8_t *starts) {
    const __m256i bytes = probe_bytes(probe, starts);
    return _mm256_and_si256(look_up(probe->low, bytes),
                            look_up(probe->high, _mm256_srli_epi16(bytes, 4)));
}

VECTOR_CODE static inline uint64_t half_of_bytes(const struct probe *probe, const uint8_t *starts) {
    const __m256i two = _mm256_and_si256(probe_hits(probe, starts), probe_hits(probe + 1, starts));
    return (uint32_t)_mm256_movemask_epi8(_mm256_and_si256(two, probe_hits(probe + 2, starts)));
}

VECTOR_CODE static inline uint64_t half_of_sets(const struct probe *probe, const uint8_t *starts) {
    const __m256i two =
        _mm256_min_epu8(probe_members(probe, starts), probe_members(probe + 1, starts));
    const __m256i all = _mm256_min_epu8(two, probe_members(probe + 2, starts));
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(all, _mm256_setzero_si256()));
}

VECTOR_CODE static inline uint64_t half_of_alternatives(const struct probe *probe,
                                                        const uint8_t *starts) {
    const __m256i two =
        _mm256_and_si256(probe_members(probe, starts), probe_members(probe + 1, starts));
    const __m256i all = _mm256_and_si256(two, probe_members(probe + 2, starts));
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(all, _mm256_setzero_si256()));
}

VECTOR_CODE static inline uint64_t block_of_alternatives_vector(const struct filter *filter,
                                                                const uint8_t *block) {
    return half_of_alternatives(filter->probe, block) |
           half_of_alternatives(filter->probe, block + 32) << 32;
}

VECTOR_CODE static inline uint64_t block_of_bytes_vector(const struct filter *filter,
                                                         const uint8_t *block) {
    return half_of_bytes(filter->probe, block) | half_of_bytes(filter->probe, block + 32) << 32;
}

VECTOR_CODE static inline uint64_t block_of_sets_vector(const struct filter *filter,
                                                        const uint8_t *block) {
    return half_of_sets(filter->probe, block) | half_of_sets(filter->probe, block + 32) << 32;
}
#endif

#endif
