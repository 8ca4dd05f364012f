/* Three of the tests of block.h in AVX-512, where a block is one vector. */
#ifndef DYNSA_PATTERN_SCAN_BLOCK_AVX512_H
#define DYNSA_PATTERN_SCAN_BLOCK_AVX512_H

#include "base/system/cpu.h"
#include "pattern/scan/block.h"

#ifdef HAVE_AVX512
#include <immintrin.h>

AVX512_CODE SPECIALISED __m512i probe_misses_avx512(const struct probe *probe,
                                                    const uint8_t *starts) {
    return _mm512_xor_si512(_mm512_loadu_si512(starts + probe->offset),
                            _mm512_set1_epi8((char)probe->byte));
}

AVX512_CODE SPECIALISED uint64_t block_of_bytes_avx512(const struct filter *filter,
                                                       const uint8_t *block) {
    const __m512i two = _mm512_or_si512(probe_misses_avx512(filter->probe, block),
                                        probe_misses_avx512(filter->probe + 1, block));
    const __m512i all = _mm512_or_si512(two, probe_misses_avx512(filter->probe + 2, block));
    return _mm512_testn_epi8_mask(all, all);
}

AVX512_CODE SPECIALISED __m512i look_up_avx512(const uint8_t *table, __m512i halves) {
    return _mm512_shuffle_epi8(_mm512_broadcast_i32x4(_mm_loadu_si128((const void *)table)),
                               _mm512_and_si512(halves, _mm512_set1_epi8(15)));
}

/* Gives a nonzero lane for each byte that is in the probe's set. */
AVX512_CODE SPECIALISED __m512i probe_members_avx512(const struct probe *probe,
                                                     const uint8_t *starts) {
    __m512i bytes = _mm512_loadu_si512(starts + probe->offset);
#ifndef __clang__
    __asm__("" : "+v"(bytes)); /* or gcc would load it for each of its two uses */
#endif
    return _mm512_and_si512(look_up_avx512(probe->low, bytes),
                            look_up_avx512(probe->high, _mm512_srli_epi16(bytes, 4)));
}

AVX512_CODE SPECIALISED uint64_t block_of_alternatives_avx512(const struct filter *filter,
                                                              const uint8_t *block) {
    const __m512i two = _mm512_and_si512(probe_members_avx512(filter->probe, block),
                                         probe_members_avx512(filter->probe + 1, block));
    return _mm512_test_epi8_mask(two, probe_members_avx512(filter->probe + 2, block));
}

/* The bits of each byte that differ from a probe's value, within its mask. */
AVX512_CODE SPECIALISED __m512i masked_misses_avx512(const struct masked_probes *probes, size_t i,
                                                     const uint8_t *starts) {
    const __m512i bytes = _mm512_loadu_si512(starts + probes->offset[i]);
    return _mm512_xor_si512(_mm512_and_si512(bytes, _mm512_set1_epi8((char)probes->mask[i])),
                            _mm512_set1_epi8((char)probes->value[i]));
}

AVX512_CODE SPECIALISED uint64_t block_of_masked_avx512(struct masked_probes probes,
                                                        const uint8_t *block) {
    const __m512i two = _mm512_or_si512(masked_misses_avx512(&probes, 0, block),
                                        masked_misses_avx512(&probes, 1, block));
    const __m512i all = _mm512_or_si512(two, masked_misses_avx512(&probes, 2, block));
    return _mm512_testn_epi8_mask(all, all);
}
#endif

#endif
