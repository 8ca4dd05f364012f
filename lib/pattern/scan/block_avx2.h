/* The tests of block.h in AVX2. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_AVX2_H
#define DYNSA_PATTERN_SCAN_BLOCK_AVX2_H

#include "base/system/cpu.h"
#include "pattern/scan/block.h"

#ifdef HAVE_AVX2
#include <immintrin.h>

VECTOR_CODE SPECIALISED __m256i probe_bytes(const struct probe *probe, const uint8_t *starts) {
    return _mm256_loadu_si256((const void *)(starts + probe->offset));
}

VECTOR_CODE SPECIALISED __m256i probe_hits(const struct probe *probe, const uint8_t *starts) {
    return _mm256_cmpeq_epi8(probe_bytes(probe, starts), _mm256_set1_epi8((char)probe->byte));
}

VECTOR_CODE SPECIALISED __m256i look_up(const uint8_t *table, __m256i halves) {
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)),
                               _mm256_and_si256(halves, _mm256_set1_epi8(15)));
}

/* Gives a nonzero lane for each byte that is in the probe's set. */
VECTOR_CODE SPECIALISED __m256i probe_members(const struct probe *probe, const uint8_t *starts) {
    const __m256i bytes = probe_bytes(probe, starts);
    return _mm256_and_si256(look_up(probe->low, bytes),
                            look_up(probe->high, _mm256_srli_epi16(bytes, 4)));
}

VECTOR_CODE SPECIALISED uint64_t half_of_bytes(const struct probe *probe, const uint8_t *starts) {
    const __m256i two = _mm256_and_si256(probe_hits(probe, starts), probe_hits(probe + 1, starts));
    return (uint32_t)_mm256_movemask_epi8(_mm256_and_si256(two, probe_hits(probe + 2, starts)));
}

VECTOR_CODE SPECIALISED uint64_t half_of_sets(const struct probe *probe, const uint8_t *starts) {
    const __m256i two =
        _mm256_min_epu8(probe_members(probe, starts), probe_members(probe + 1, starts));
    const __m256i all = _mm256_min_epu8(two, probe_members(probe + 2, starts));
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(all, _mm256_setzero_si256()));
}

VECTOR_CODE SPECIALISED uint64_t half_of_alternatives(const struct probe *probe,
                                                      const uint8_t *starts) {
    const __m256i two =
        _mm256_and_si256(probe_members(probe, starts), probe_members(probe + 1, starts));
    const __m256i all = _mm256_and_si256(two, probe_members(probe + 2, starts));
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(all, _mm256_setzero_si256()));
}

VECTOR_CODE SPECIALISED uint64_t block_of_alternatives_vector(const struct filter *filter,
                                                              const uint8_t *block) {
    return half_of_alternatives(filter->probe, block) |
           half_of_alternatives(filter->probe, block + 32) << 32;
}

VECTOR_CODE SPECIALISED uint64_t block_of_bytes_vector(const struct filter *filter,
                                                       const uint8_t *block) {
    return half_of_bytes(filter->probe, block) | half_of_bytes(filter->probe, block + 32) << 32;
}

VECTOR_CODE SPECIALISED uint64_t block_of_sets_vector(const struct filter *filter,
                                                      const uint8_t *block) {
    return half_of_sets(filter->probe, block) | half_of_sets(filter->probe, block + 32) << 32;
}

VECTOR_CODE SPECIALISED __m256i masked_hits(const struct masked_probes *probes, size_t i,
                                            const uint8_t *starts) {
    const __m256i bytes = _mm256_loadu_si256((const void *)(starts + probes->offset[i]));
    return _mm256_cmpeq_epi8(_mm256_and_si256(bytes, _mm256_set1_epi8((char)probes->mask[i])),
                             _mm256_set1_epi8((char)probes->value[i]));
}

VECTOR_CODE SPECIALISED uint64_t half_of_masked(const struct masked_probes *probes,
                                                const uint8_t *starts) {
    const __m256i two =
        _mm256_and_si256(masked_hits(probes, 0, starts), masked_hits(probes, 1, starts));
    return (uint32_t)_mm256_movemask_epi8(_mm256_and_si256(two, masked_hits(probes, 2, starts)));
}

VECTOR_CODE SPECIALISED uint64_t block_of_masked_vector(struct masked_probes probes,
                                                        const uint8_t *block) {
    return half_of_masked(&probes, block) | half_of_masked(&probes, block + 32) << 32;
}

/* Gives a nonzero lane for each word character. A shuffle gives 0 for an index that has its top
 * bit. */
VECTOR_CODE SPECIALISED __m256i word_bytes(__m256i bytes) {
    const __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)WORD_BYTES_LOW));
    return _mm256_and_si256(_mm256_shuffle_epi8(low, bytes),
                            look_up(WORD_BYTES_HIGH, _mm256_srli_epi16(bytes, 4)));
}

VECTOR_CODE SPECIALISED struct neighbours half_of_neighbours(const uint8_t *before,
                                                             const uint8_t *after) {
    const __m256i left = _mm256_loadu_si256((const void *)before);
    const __m256i right = _mm256_loadu_si256((const void *)after);
    const __m256i either = _mm256_or_si256(word_bytes(left), word_bytes(right));
    return (struct neighbours){
        (uint32_t)_mm256_movemask_epi8(_mm256_cmpgt_epi8(either, _mm256_setzero_si256())),
        (uint32_t)_mm256_movemask_epi8(_mm256_or_si256(left, right))};
}

VECTOR_CODE SPECIALISED struct neighbours block_of_neighbours_vector(const uint8_t *before,
                                                                     const uint8_t *after) {
    const struct neighbours low = half_of_neighbours(before, after);
    const struct neighbours high = half_of_neighbours(before + 32, after + 32);
    return (struct neighbours){low.word | high.word << 32, low.wide | high.wide << 32};
}
#endif

#endif
