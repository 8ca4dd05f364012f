/* Blobs: runs of bytes in a saved file, which never change. The blocks of a blob are followed by a
 * checksum for each.
 *
 *     | block | block | block | last |sum|sum|sum|sum|
 *
 * A blob_checker loads and verifies each block before its first use. A block that has passed is a
 * copy that no write can reach. One that was written over since the file was opened cannot pass,
 * even with a right checksum, since the checker took a checksum of the checksums then.
 *
 * Damage does not stop the reader: the checker sets a flag, and the public call that is under way
 * discards its answer at the end. So code that reads a blob must stay within bounds whatever the
 * bytes are. */
#ifndef DYNSA_BASE_CHECKSUM_BLOB_H
#define DYNSA_BASE_CHECKSUM_BLOB_H

#include "base/checksum/lazy_file.h"

enum { SUM_BYTES = 4 };

/* Where in which saved file a copy of some bytes lies. */
struct address {
    uint64_t nonce; /* identifies the file; 0 if there is no copy */
    uint64_t position;
};

struct blob {
    struct address address;
    size_t length;
    unsigned block_bits;
};

static inline size_t blocks_in(size_t length, unsigned block_bits) {
    return divide_up(length, (size_t)1 << block_bits);
}

/* The size of a blob's checksums. */
static inline size_t blob_sums_size(struct blob blob) {
    return blocks_in(blob.length, blob.block_bits) * SUM_BYTES;
}

/* Whether a blob's bytes match its checksums. A run of its blocks is a blob too. */
INTERNAL bool blob_verify(struct blob blob, const uint8_t *bytes, const uint8_t *sums);

enum { GROUP_BLOCKS = 32, GROUP_SUMS_BYTES = GROUP_BLOCKS * SUM_BYTES };

/* Consecutive blocks, with a bit for each. A block is claimed by the one thread that loads it. */
struct block_group {
    atomic_uint claimed, checked;
    uint32_t sum; /* of their checksums, as the file had them when it was opened */
};

/* Several threads may use one at once. */
struct blob_checker {
    struct blob blob;
    uint8_t *bytes;         /* a block's bytes may be read once it is checked */
    struct lazy_file *lazy; /* that `bytes` lie in; null if they were all read at opening */
    atomic_bool *damaged;
    atomic_size_t unchecked; /* how many blocks are not checked yet */
    struct block_group groups[];
};

/* The caller then shows it all checksums, or if `lazy` is null, fills `bytes` with the blob and
 * its checksums. Damage sets `*damaged`. Null if memory runs out. */
INTERNAL struct blob_checker *checker_new(struct memory *memory, struct blob blob,
                                          struct lazy_file *lazy, atomic_bool *damaged);
INTERNAL void checker_free(struct memory *memory, struct blob_checker *checker);

/* Shows it the checksums from offset `from` of them on. They are those of whole groups. */
INTERNAL void checker_take_sums(struct blob_checker *checker, size_t from, const uint8_t *sums,
                                size_t length);

static inline bool checker_has_block(const struct blob_checker *checker, size_t block) {
    return atomic_load(&checker->groups[block / GROUP_BLOCKS].checked) >> block % GROUP_BLOCKS & 1;
}

/* The slow part of checker_check, for the blocks from `first` to `last`. */
INTERNAL void checker_check_blocks(struct blob_checker *checker, size_t first, size_t last);

/* Call this before reading bytes of the blob. Does nothing with a null checker. */
static inline void checker_check(struct blob_checker *checker, const uint8_t *bytes,
                                 size_t length) {
    if (!checker || !length)
        return;
    const size_t from = (size_t)(bytes - checker->bytes);
    ASSERT(from <= checker->blob.length && length <= checker->blob.length - from);
    const size_t last = (from + length - 1) >> checker->blob.block_bits;
    for (size_t block = from >> checker->blob.block_bits; block <= last; block++) {
        if (!checker_has_block(checker, block)) {
            checker_check_blocks(checker, block, last);
            return;
        }
    }
}

/* Copies a range of whole blocks, verified, and keeps none that was not loaded before. So one pass
 * over a blob takes no memory. It never waits for another thread. False, with the damage reported,
 * if the copy is not to be trusted. */
INTERNAL bool checker_copy_blocks(const struct blob_checker *checker, size_t from, size_t length,
                                  uint8_t *out);

/* Copies any range. Of a long one, only the blocks at its ends are loaded. */
INTERNAL void checker_copy(struct blob_checker *checker, size_t from, size_t length, uint8_t *out);

/* For bytes that match their checksums but make no sense. Does nothing with null. */
static inline void checker_report_damage(const struct blob_checker *checker) {
    if (checker)
        atomic_store(checker->damaged, true);
}

#endif
