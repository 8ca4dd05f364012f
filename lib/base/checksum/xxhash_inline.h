/* xxHash, as the library compiles it. */
#ifndef DYNSA_BASE_CHECKSUM_XXHASH_INLINE_H
#define DYNSA_BASE_CHECKSUM_XXHASH_INLINE_H

#define XXH_INLINE_ALL         /* so that there is nothing to link */
#define XXH_PREFETCH_DIST 2048 /* a scan of a mapped file meets its bytes here first */
#include <xxhash.h>

#endif
