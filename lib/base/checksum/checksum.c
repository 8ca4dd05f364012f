#include "base/checksum/checksum.h"

#include "base/checksum/xxhash_inline.h"

uint32_t checksum(const uint8_t *bytes, size_t length, uint64_t salt) {
#ifdef HAVE_AVX2
    if (cpu_has_vector())
        return (uint32_t)(checksum_hash_avx2(bytes, length) + salt);
#endif
    return (uint32_t)(XXH3_64bits(bytes, length) + salt);
}

struct digest checksum_digest(const void *bytes, size_t length) {
    const XXH128_hash_t hash = XXH3_128bits(bytes, length);
    return (struct digest){hash.high64, hash.low64};
}
