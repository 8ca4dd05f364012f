#include "base/checksum/blob.h"

#include "base/bytes.h"
#include "base/checksum/checksum.h"

bool blob_has_block(struct blob blob, size_t block, const uint8_t *bytes) {
    ASSERT(block < blocks_in(blob.length, blob.block_bits));
    const size_t from = block << blob.block_bits;
    const size_t length = min_size(blob.length - from, (size_t)1 << blob.block_bits);
    return checksum(bytes, length, blob.salt + from) ==
           load_number(blob.bytes + blob.length + block * SUM_BYTES, SUM_BYTES);
}

static bool block_is_intact(struct blob blob, size_t block) {
    return blob_has_block(blob, block, blob.bytes + (block << blob.block_bits));
}

bool blob_is_intact(struct blob blob) {
    for (size_t block = 0; block < blocks_in(blob.length, blob.block_bits); block++)
        if (!block_is_intact(blob, block))
            return false;
    return true;
}

static size_t checker_bytes(struct blob blob) {
    return sizeof(struct blob_checker) +
           divide_up(blocks_in(blob.length, blob.block_bits), 32) * sizeof(atomic_uint);
}

struct blob_checker *checker_new(struct memory *memory, struct blob blob, atomic_bool *damaged) {
    struct blob_checker *checker = memory_alloc_zeroed(memory, 1, checker_bytes(blob));
    if (checker && !blob.bytes &&
        !(blob.bytes = checker->copy = memory_alloc(memory, blob_size(blob), 1))) {
        memory_free(memory, checker, 1, checker_bytes(blob));
        return NULL;
    }
    if (checker) {
        checker->blob = blob;
        checker->damaged = damaged;
        link_init(&checker->in_mapping);
        atomic_init(&checker->unchecked, blocks_in(blob.length, blob.block_bits));
    }
    return checker;
}

void checker_free(struct memory *memory, struct blob_checker *checker) {
    if (!checker)
        return;
    link_remove(&checker->in_mapping);
    memory_free(memory, checker->copy, blob_size(checker->blob), 1);
    memory_free(memory, checker, 1, checker_bytes(checker->blob));
}

void checker_check_again(const struct blob_checker *checker) {
    for (size_t word = 0; 32 * word < blocks_in(checker->blob.length, checker->blob.block_bits);
         word++)
        for (unsigned rest = atomic_load(&checker->checked[word]); rest; rest &= rest - 1)
            if (!block_is_intact(checker->blob, 32 * word + lowest_bit(rest)))
                checker_report_damage(checker);
}

/* The damage flag is set before the block's bit, so that another thread which sees the bit also
 * sees the flag. */
void checker_check_block(struct blob_checker *checker, size_t block) {
    const unsigned own = 1U << block % 32;
    if (!block_is_intact(checker->blob, block))
        checker_report_damage(checker);
    if (!(atomic_fetch_or(&checker->checked[block / 32], own) & own))
        atomic_fetch_sub(&checker->unchecked, 1);
}
