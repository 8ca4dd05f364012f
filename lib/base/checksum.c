#include "base/checksum.h"

#define XXH_INLINE_ALL         /* so that there is nothing to link */
#define XXH_PREFETCH_DIST 2048 /* a scan of a mapped file meets its bytes here first */
#include <xxhash.h>

uint32_t checksum(const uint8_t *bytes, size_t length, uint64_t salt) {
    return (uint32_t)(XXH3_64bits(bytes, length) + salt);
}

struct digest digest_of(const void *bytes, size_t length) {
    const XXH128_hash_t hash = XXH3_128bits(bytes, length);
    return (struct digest){hash.high64, hash.low64};
}
