#include "base/checksum/checksum.h"

#include "base/system/cpu.h"

#define XXH_INLINE_ALL /* so that there is nothing to link */

/* These make xxHash compile its AVX2 loop beside the usual one, as its own dispatcher does. */
#ifdef HAVE_AVX2
#include <immintrin.h>
#define XXH_X86DISPATCH
#define XXH_DISPATCH_AVX2 1
#define XXH_DISPATCH_AVX512 0
#define XXH_TARGET_AVX2 __attribute__((target("avx2")))
#define XXH_TARGET_SSE2 __attribute__((target("sse2")))
#endif

#include <xxhash.h>

/* That loop has no public name, so it is used only with the releases whose names are known. */
#if defined(HAVE_AVX2) && XXH_VERSION_NUMBER >= 800 && XXH_VERSION_NUMBER <= 803
#define HAVE_AVX2_HASH 1

VECTOR_CODE static uint64_t hash_long_avx2(const uint8_t *bytes, size_t length) {
    return XXH3_hashLong_64b_internal(bytes, length, XXH3_kSecret, sizeof XXH3_kSecret,
#if XXH_VERSION_NUMBER < 802
                                      XXH3_accumulate_512_avx2,
#else
                                      XXH3_accumulate_avx2,
#endif
                                      XXH3_scrambleAcc_avx2);
}
#endif

uint32_t checksum(const uint8_t *bytes, size_t length, uint64_t salt) {
#ifdef HAVE_AVX2_HASH
    if (length > XXH3_MIDSIZE_MAX && cpu_has_vector())
        return (uint32_t)(hash_long_avx2(bytes, length) + salt);
#endif
    return (uint32_t)(XXH3_64bits(bytes, length) + salt);
}

struct digest checksum_digest(const void *bytes, size_t length) {
    const XXH128_hash_t hash = XXH3_128bits(bytes, length);
    return (struct digest){hash.high64, hash.low64};
}
