/* The hashes of the saved format, by xxHash. They are the same on every machine. */
#ifndef DYNSA_BASE_CHECKSUM_CHECKSUM_H
#define DYNSA_BASE_CHECKSUM_CHECKSUM_H

#include "base/base.h"

/* The checksum of one block. The salt comes from the block's file and position, so that a block
 * which is copied elsewhere does not pass. */
INTERNAL uint32_t checksum(const uint8_t *bytes, size_t length, uint64_t salt);

/* Bytes with equal digests are taken to be equal. */
struct digest {
    uint64_t high, low;
};

INTERNAL struct digest checksum_digest(const void *bytes, size_t length);

#endif
