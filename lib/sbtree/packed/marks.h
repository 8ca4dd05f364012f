/* The marks of a packed tree: a bit for each leaf slot, under a few levels of counts.
 *
 * They are all that ever changes in such a tree, and lie apart from the rest. */
#ifndef DYNSA_SBTREE_PACKED_MARKS_H
#define DYNSA_SBTREE_PACKED_MARKS_H

#include "base/base.h"
#include "base/memory.h"
#include "base/tuning.h"

/* A count of level 0 sums up 2^BLOCK_BITS slots, and one of a higher level 2^TIER_BITS counts. */
enum { BLOCK_BITS = TUNED(9, 6), TIER_BITS = TUNED(4, 1), MOST_TIERS = TUNED(7, 27) };

struct marks {
    uint64_t *bits; /* set where a slot is marked; the counts follow them */
    uint32_t *counts[MOST_TIERS];
    uint32_t slots, tiers;
    uint32_t total;
};

size_t marks_bytes(uint32_t slots);

/* The caller zeroes the marks_bytes at `bits`, which can take long. A zeroed struct can be closed.
 */
bool marks_open(struct marks *marks, struct memory *memory, uint32_t slots);
void marks_close(struct marks *marks, struct memory *memory);

static inline bool marks_has(const struct marks *marks, uint32_t slot) {
    return marks->total && marks->bits[slot / 64] >> slot % 64 & 1;
}

/* Asks for what a count from or to a slot will read; the lowest tiers only if it may be `wide`. */
static inline void marks_prefetch(const struct marks *marks, uint32_t slot, bool wide) {
    PREFETCH(&marks->bits[slot / 64]);
    for (unsigned tier = 0; wide && tier < min_u32(marks->tiers, 2); tier++)
        PREFETCH(&marks->counts[tier][slot >> (BLOCK_BITS + tier * TIER_BITS)]);
}

/* DSA-Delete and DSA-Undelete, for those of 64 slots that are in a mask. O(log N). */
void marks_change(struct marks *marks, uint32_t word, uint64_t mask, bool live);

/* How many slots of [from, to) are marked. O(log (to - from)). */
uint32_t marks_between(const struct marks *marks, uint32_t from, uint32_t to);

/* The first slot from `from` on that is not marked, or `to` if there is none before it. Blocks that
 * are all marked are skipped whole (Fact 4). */
uint32_t marks_next_live(const struct marks *marks, uint32_t from, uint32_t to);

#endif
