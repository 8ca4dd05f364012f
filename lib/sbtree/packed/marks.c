#include "sbtree/packed/marks.h"

static unsigned tier_shift(unsigned tier) {
    return BLOCK_BITS + tier * TIER_BITS;
}

static size_t words_for(uint32_t slots) {
    return slots / 64 + 1;
}

/* How many counts a tier has; 0 if there is no such tier. */
static size_t counts_for(uint32_t slots, unsigned tier) {
    return tier_shift(tier) < 32 && slots >> tier_shift(tier) ? (slots >> tier_shift(tier)) + 1 : 0;
}

size_t marks_bytes(uint32_t slots) {
    size_t bytes = words_for(slots) * sizeof(uint64_t);
    for (unsigned tier = 0; counts_for(slots, tier); tier++)
        bytes += counts_for(slots, tier) * sizeof(uint32_t);
    return bytes;
}

bool marks_open(struct marks *marks, struct memory *memory, uint32_t slots) {
    *marks = (struct marks){.bits = memory_alloc(memory, 1, marks_bytes(slots)), .slots = slots};
    if (!marks->bits)
        return false;
    uint32_t *counts = (uint32_t *)(marks->bits + words_for(slots));
    for (; counts_for(slots, marks->tiers); counts += counts_for(slots, marks->tiers++))
        marks->counts[marks->tiers] = counts;
    return true;
}

void marks_close(struct marks *marks, struct memory *memory) {
    memory_free(memory, marks->bits, 1, marks_bytes(marks->slots));
    marks->bits = NULL;
}

void marks_change(struct marks *marks, uint32_t word, uint64_t mask, bool live) {
    ASSERT(marks->bits && word <= marks->slots / 64);
    const uint64_t flipped = mask & (live ? marks->bits[word] : ~marks->bits[word]);
    if (!flipped)
        return;
    const uint32_t change = live ? -count_bits(flipped) : count_bits(flipped);
    marks->bits[word] ^= flipped;
    for (unsigned tier = 0; tier < marks->tiers; tier++)
        marks->counts[tier][word >> (tier_shift(tier) - 6)] += change;
    marks->total += change;
}

/* The marks from the start of a word up to a slot. */
static uint32_t count_up_to(const struct marks *marks, uint32_t word, uint32_t slot) {
    uint32_t sum = count_bits(marks->bits[slot / 64] & bits_below(slot % 64));
    for (; word < slot / 64; word++)
        sum += count_bits(marks->bits[word]);
    return sum;
}

/* The marks before a slot within its block, and those before its block within that of the next
 * tier, and so on. Summed over all tiers, they are its rank. */
static uint32_t before_in_block(const struct marks *marks, uint32_t slot) {
    return count_up_to(marks, slot >> BLOCK_BITS << (BLOCK_BITS - 6), slot);
}

static uint32_t before_in_tier(const struct marks *marks, unsigned tier, uint32_t slot) {
    const uint32_t own = slot >> tier_shift(tier);
    uint32_t sum = 0;
    for (uint32_t index = own >> TIER_BITS << TIER_BITS; index < own; index++)
        sum += marks->counts[tier][index];
    return sum;
}

uint32_t marks_between(const struct marks *marks, uint32_t from, uint32_t to) {
    ASSERT(from <= to);
    if (!marks->total)
        return 0;
    if (to - from < 1U << BLOCK_BITS)
        return count_up_to(marks, from / 64, to) -
               count_bits(marks->bits[from / 64] & bits_below(from % 64));
    uint32_t sum = before_in_block(marks, to) - before_in_block(marks, from);
    for (unsigned tier = 0; tier < marks->tiers && (from ^ to) >> tier_shift(tier); tier++)
        sum += before_in_tier(marks, tier, to) - before_in_tier(marks, tier, from);
    return sum;
}

uint32_t marks_next_live(const struct marks *marks, uint32_t from, uint32_t to) {
    while (marks->total && from < to) {
        const uint64_t live = ~marks->bits[from / 64] & ~bits_below(from % 64);
        if (live)
            return min_u32(from - from % 64 + lowest_bit(live), to);
        uint32_t skipped = 63;
        for (unsigned tier = 0; tier < marks->tiers &&
                                marks->counts[tier][from >> tier_shift(tier)] >> tier_shift(tier);
             tier++)
            skipped = (uint32_t)bits_below(tier_shift(tier));
        from = (from | skipped) + 1;
    }
    return min_u32(from, to);
}
