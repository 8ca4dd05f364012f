/* xxHash, as the library compiles it. */
#ifndef DYNSA_BASE_CHECKSUM_XXHASH_INLINE_H
#define DYNSA_BASE_CHECKSUM_XXHASH_INLINE_H

#define XXH_INLINE_ALL /* so that there is nothing to link */
#define XXH_PREFETCH_DIST \
    2048 /* checking is the first read of a mapped block, and so misses the cache */
#include <xxhash.h>

#endif
