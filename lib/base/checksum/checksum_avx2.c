/* xxHash chooses its vector code when it is compiled, so this compiles it once more. */
#include "base/checksum/checksum.h"

#ifdef HAVE_AVX2
#include <immintrin.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif

#define XXH_VECTOR 2
#include "base/checksum/xxhash_inline.h"

uint64_t checksum_hash_avx2(const uint8_t *bytes, size_t length) {
    return XXH3_64bits(bytes, length);
}

#ifdef __clang__
#pragma clang attribute pop
#endif
#endif
