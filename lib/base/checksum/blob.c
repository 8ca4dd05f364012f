#include "base/checksum/blob.h"

#include "base/bytes.h"
#include "base/checksum/checksum.h"

bool blob_has_block(struct blob blob, size_t block, const uint8_t *bytes) {
    const size_t from = block << blob.block_bits;
    const size_t length = min_size(blob.length - from, (size_t)1 << blob.block_bits);
    return checksum(bytes, length, blob.salt + from) ==
           load_number(blob.bytes + blob.length + block * SUM_BYTES, SUM_BYTES);
}

static bool block_is_sound(struct blob blob, size_t block) {
    return blob_has_block(blob, block, blob.bytes + (block << blob.block_bits));
}

bool blob_is_sound(struct blob blob) {
    for (size_t block = 0; block < blocks_in(blob.length, blob.block_bits); block++)
        if (!block_is_sound(blob, block))
            return false;
    return true;
}

static size_t guard_bytes(struct blob blob) {
    return sizeof(struct guard) +
           divide_up(blocks_in(blob.length, blob.block_bits), 32) * sizeof(atomic_uint);
}

struct guard *guard_new(struct memory *memory, struct blob blob, atomic_bool *damaged) {
    struct guard *guard = memory_take_zeroed(memory, 1, guard_bytes(blob));
    if (guard && !blob.bytes &&
        !(blob.bytes = guard->copy = memory_take(memory, blob_size(blob), 1))) {
        memory_give(memory, guard, 1, guard_bytes(blob));
        return NULL;
    }
    if (guard) {
        guard->blob = blob;
        guard->damaged = damaged;
        link_init(&guard->in_mapping);
        atomic_init(&guard->unchecked, blocks_in(blob.length, blob.block_bits));
    }
    return guard;
}

void guard_free(struct memory *memory, struct guard *guard) {
    if (!guard)
        return;
    link_remove(&guard->in_mapping);
    memory_give(memory, guard->copy, blob_size(guard->blob), 1);
    memory_give(memory, guard, 1, guard_bytes(guard->blob));
}

void guard_check_again(const struct guard *guard) {
    for (size_t word = 0; 32 * word < blocks_in(guard->blob.length, guard->blob.block_bits); word++)
        for (unsigned rest = atomic_load(&guard->checked[word]); rest; rest &= rest - 1)
            if (!block_is_sound(guard->blob, 32 * word + lowest_bit(rest)))
                guard_condemn(guard);
}

/* The flag is raised first, so that whoever sees the bit sees that too. */
void guard_check_block(struct guard *guard, size_t block) {
    const unsigned own = 1U << block % 32;
    if (!block_is_sound(guard->blob, block))
        guard_condemn(guard);
    if (!(atomic_fetch_or(&guard->checked[block / 32], own) & own))
        atomic_fetch_sub(&guard->unchecked, 1);
}
