/* Blobs: runs of bytes in a saved file, which never change and are read where they are mapped. The
 * blocks of a blob are followed by a checksum for each.
 *
 *     | block | block | block | last |sum|sum|sum|sum|
 *
 * A blob_checker verifies each block before its first use. Damage does not stop the reader: the
 * checker sets a flag, and the public call that is under way discards its answer at the end. So
 * code that reads a blob must stay within bounds whatever the bytes are. */
#ifndef DYNSA_BASE_CHECKSUM_BLOB_H
#define DYNSA_BASE_CHECKSUM_BLOB_H

#include "base/base.h"
#include "base/list.h"
#include "base/memory.h"

#include <stdatomic.h>

enum { SUM_BYTES = 4 };

/* Where in which saved file a copy of some bytes lies. */
struct address {
    uint64_t nonce; /* identifies the file; 0 if there is no copy */
    uint64_t position;
};

struct blob {
    const uint8_t *bytes;
    size_t length;
    uint64_t salt; /* of the first block's checksum; a later block adds its offset */
    unsigned block_bits;
};

static inline size_t blocks_in(size_t length, unsigned block_bits) {
    return divide_up(length, (size_t)1 << block_bits);
}

/* The size of a blob with its checksums. */
static inline size_t blob_size(struct blob blob) {
    return blob.length + blocks_in(blob.length, blob.block_bits) * SUM_BYTES;
}

/* Whether `bytes`, which may be a copy of a block, match that block's checksum. */
INTERNAL bool blob_has_block(struct blob blob, size_t block, const uint8_t *bytes);

/* Checks all its blocks. */
INTERNAL bool blob_is_intact(struct blob blob);

/* Remembers which blocks of a blob have been verified. Several threads may use one at once. */
struct blob_checker {
    struct blob blob;
    struct link in_mapping; /* among the checkers of the mapping that it lies in, if any */
    uint8_t *copy;          /* without a mapping: the blob and its checksums, in memory */
    atomic_bool *damaged;
    atomic_size_t unchecked; /* how many blocks are not verified yet */
    atomic_uint checked[];   /* a bit for each block, 32 to a word */
};

/* If `blob.bytes` is null, this also allocates `copy`, which the caller fills. Damage sets
 * `*damaged`. Null if memory runs out. */
INTERNAL struct blob_checker *checker_new(struct memory *memory, struct blob blob,
                                          atomic_bool *damaged);
INTERNAL void checker_free(struct memory *memory, struct blob_checker *checker);

/* Checks once more the blocks that have been checked. */
INTERNAL void checker_check_again(const struct blob_checker *checker);

INTERNAL void checker_check_block(struct blob_checker *checker, size_t block);

/* Call this before reading bytes of the blob. Does nothing with a null checker. */
static inline void checker_check(struct blob_checker *checker, const uint8_t *bytes,
                                 size_t length) {
    if (!checker || !length)
        return;
    const size_t from = (size_t)(bytes - checker->blob.bytes);
    ASSERT(from <= checker->blob.length && length <= checker->blob.length - from);
    const unsigned bits = checker->blob.block_bits;
    for (size_t block = from >> bits; block <= (from + length - 1) >> bits; block++)
        if (!(atomic_load(&checker->checked[block / 32]) >> block % 32 & 1))
            checker_check_block(checker, block);
}

/* For bytes that match their checksums but make no sense. Does nothing with null. */
static inline void checker_report_damage(const struct blob_checker *checker) {
    if (checker)
        atomic_store(checker->damaged, true);
}

#endif
