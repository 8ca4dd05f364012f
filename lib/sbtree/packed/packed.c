#include "sbtree/packed/packed.h"

#include "base/steps.h"

/* Whole vectors and words are read, and may reach past the last slot. */
enum { READ_PAST_END = 64 };

static size_t whole_lines(size_t bytes) {
    return divide_up(bytes, CACHE_LINE) * CACHE_LINE;
}

static unsigned width_for(uint32_t keys) {
    return highest_bit((keys - 1) | 0xFF) + 1;
}

static size_t branches_bytes(uint32_t slots) {
    return whole_lines(divide_up(slots, FANOUT) * 2 * FANOUT);
}

size_t packed_keys_bytes(uint32_t slots, unsigned width) {
    return whole_lines(divide_up(slots, 8) * width + sizeof(uint64_t));
}

/* How many slots the next level up has; 0 if this one is the root. */
static uint32_t slots_above(uint32_t slots) {
    return slots > FANOUT ? (uint32_t)divide_up(slots, FANOUT) : 0;
}

uint64_t packed_levels_bytes(uint32_t keys) {
    if ((uint64_t)keys * 8 > SIZE_MAX / 2)
        return SIZE_MAX / 2;
    uint64_t bytes = 0;
    for (uint32_t slots = keys; slots; slots = slots_above(slots))
        bytes += branches_bytes(slots) + packed_keys_bytes(slots, width_for(keys));
    return bytes;
}

/* With room to start on a cache line. */
static size_t block_bytes(uint32_t keys) {
    return (size_t)packed_levels_bytes(keys) + CACHE_LINE + READ_PAST_END;
}

size_t packed_bytes(uint32_t keys) {
    return block_bytes(keys) + marks_bytes(keys);
}

static void lay_out(struct packed *tree, uint8_t *at) {
    tree->width = width_for(tree->grams.count);
    for (uint32_t level = 0, slots = tree->grams.count; slots;
         slots = slots_above(slots), level++) {
        tree->levels[level] = (struct packed_level){at, at + branches_bytes(slots), slots};
        tree->height = level;
        at += branches_bytes(slots) + packed_keys_bytes(slots, tree->width);
    }
}

bool packed_open(struct packed *tree, struct memory *memory) {
    tree->block = memory_alloc(memory, 1, block_bytes(tree->grams.count));
    if (!tree->block)
        return false;
    lay_out(tree, tree->block + -(uintptr_t)tree->block % CACHE_LINE);
    return marks_open(&tree->marks, memory, tree->grams.count);
}

void packed_open_stored(struct packed *tree, struct blob_checker *checker) {
    ASSERT(checker->blob.length == packed_levels_bytes(tree->grams.count));
    tree->checker = checker;
    lay_out(tree, checker->bytes);
}

bool packed_prepare_marks(struct packed *tree, struct memory *memory) {
    if (!tree->marks.bits) {
        tree->unzeroed = marks_bytes(tree->grams.count);
        return marks_open(&tree->marks, memory, tree->grams.count);
    }
    const size_t size = min_size(tree->unzeroed, TUNED(128 << 10, 16));
    tree->unzeroed -= size;
    memset((uint8_t *)tree->marks.bits + tree->unzeroed, 0, size);
    return true;
}

void packed_close(struct packed *tree, struct memory *memory) {
    marks_close(&tree->marks, memory);
    memory_free(memory, tree->block, 1, block_bytes(tree->grams.count));
    checker_free(memory, tree->checker);
    tree->block = NULL;
    tree->checker = NULL;
}

size_t packed_list(const struct packed *tree, dynsa_range *slots, bool live, uint32_t *keys,
                   size_t capacity) {
    ASSERT(slots->first + slots->count <= tree->grams.count);
    const uint32_t end = (uint32_t)(slots->first + slots->count);
    const bool skips = live && tree->marks.total;
    uint32_t slot = (uint32_t)slots->first;
    size_t count = 0;
    for (; count < capacity; slot++) {
        if (skips && slot < end && marks_has(&tree->marks, slot))
            slot = marks_next_live(&tree->marks, slot, end);
        if (slot == end)
            break;
        keys[count++] = packed_key(tree, 0, slot);
    }
    *slots = (dynsa_range){slot, end - slot};
    return count;
}

uint32_t packed_find(const struct packed *tree, dynsa_range equals, uint32_t key) {
    uint32_t slot = (uint32_t)equals.first;
    for (uint32_t count = (uint32_t)equals.count; count > 1; count -= count / 2)
        slot += packed_key(tree, 0, slot + count / 2) <= key ? count / 2 : 0;
    return slot;
}

void packed_sweep(struct packed *tree, dynsa_range slots, struct key_set keys, bool live) {
    ASSERT(slots.first % 64 == 0 && slots.first + slots.count <= tree->grams.count);
    ASSERT(packed_is_markable(tree));
    const uint32_t end = (uint32_t)(slots.first + slots.count);
    for (uint32_t first = (uint32_t)slots.first; first < end; first += 64) {
        const unsigned count = min_u32(end - first, 64);
        uint64_t mask = 0;
        for (unsigned i = 0; i < count; i++) {
            const uint32_t index = packed_key(tree, 0, first + i) - keys.first;
            const uint32_t inside = index < keys.count;
            mask |= (keys.bits[(index & -inside) / 64] >> index % 64 & inside) << i;
        }
        marks_change(&tree->marks, first / 64, mask, live);
    }
    COUNT_STEPS(swept, slots.count);
}
