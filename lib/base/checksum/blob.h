/* Blobs: runs of bytes in a saved file, which never change and are read where they are mapped.
 *
 *     | block | block | block | last |sum|sum|sum|sum|
 *
 * A checker checks each block against its sum before its first use. Damage does not stop the
 * reader: it raises a flag, and the call that is under way throws its answer away at the end. So
 * code that reads a blob must stay within bounds whatever the bytes are. */
#ifndef DYNSA_BASE_CHECKSUM_BLOB_H
#define DYNSA_BASE_CHECKSUM_BLOB_H

#include "base/base.h"
#include "base/list.h"
#include "base/memory.h"

#include <stdatomic.h>

enum { SUM_BYTES = 4 };

/* Where a copy of some bytes lies. */
struct address {
    uint64_t nonce; /* of the file; 0 for none */
    uint64_t position;
};

struct blob {
    const uint8_t *bytes;
    size_t length;
    uint64_t salt; /* of the first block */
    unsigned block_bits;
};

static inline size_t blocks_in(size_t length, unsigned block_bits) {
    return divide_up(length, (size_t)1 << block_bits);
}

/* With its sums. */
static inline size_t blob_size(struct blob blob) {
    return blob.length + blocks_in(blob.length, blob.block_bits) * SUM_BYTES;
}

/* Whether some bytes, which may be a copy, are those that a block's sum was made of. */
bool blob_has_block(struct blob blob, size_t block, const uint8_t *bytes);

/* Checks all its blocks. */
bool blob_is_intact(struct blob blob);

/* Readers on several threads may share one. */
struct blob_checker {
    struct blob blob;
    struct link in_mapping; /* among the checkers of the mapping that it lies in, if any */
    uint8_t *copy;          /* or else the blob with its sums */
    atomic_bool *damaged;
    atomic_size_t unchecked; /* blocks */
    atomic_uint checked[];   /* a bit for each block, 32 to a word */
};

/* If the blob has no bytes, it gets room for a copy, which the caller fills. Null without memory.
 */
struct blob_checker *checker_new(struct memory *memory, struct blob blob, atomic_bool *damaged);
void checker_free(struct memory *memory, struct blob_checker *checker);

/* Checks once more the blocks that have been checked. */
void checker_check_again(const struct blob_checker *checker);

void checker_check_block(struct blob_checker *checker, size_t block);

/* Comes before reading some bytes of the blob. Does nothing with a null checker. */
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

/* For bytes that pass their checks, but cannot be right. Does nothing with null. */
static inline void checker_report_damage(const struct blob_checker *checker) {
    if (checker)
        atomic_store(checker->damaged, true);
}

#endif
