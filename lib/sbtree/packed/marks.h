/* The marks of a packed tree: a bit for each leaf slot, and above the bits a few tiers of counts,
 * by which the marks in a range are counted in O(log N).
 *
 * They are all that ever changes in such a tree, and are allocated apart from the rest. */
#ifndef DYNSA_SBTREE_PACKED_MARKS_H
#define DYNSA_SBTREE_PACKED_MARKS_H

#include "base/base.h"
#include "base/memory.h"
#include "base/tuning.h"

/* A count of tier 0 is that of 2^BLOCK_BITS slots. One of a higher tier sums 2^TIER_BITS counts of
 * the tier below. */
enum { BLOCK_BITS = TUNED(9, 6), TIER_BITS = TUNED(4, 1), MOST_TIERS = TUNED(7, 27) };

struct marks {
    uint64_t *bits; /* set where a slot is marked; the counts follow them */
    uint32_t *counts[MOST_TIERS];
    uint32_t slots, tiers;
    uint32_t total;
};

INTERNAL size_t marks_bytes(uint32_t slots);

/* Allocates the marks, but does not zero them: that can take long, so the caller zeroes
 * marks_bytes(slots) at `bits` in steps. A zeroed struct may be closed too. */
INTERNAL bool marks_open(struct marks *marks, struct memory *memory, uint32_t slots);
INTERNAL void marks_close(struct marks *marks, struct memory *memory);

static inline bool marks_has(const struct marks *marks, uint32_t slot) {
    return marks->total && marks->bits[slot / 64] >> slot % 64 & 1;
}

/* Prefetches what marks_between will read at one end of a range. With `wide`, the range may be long
 * enough to need the counts. */
static inline void marks_prefetch(const struct marks *marks, uint32_t slot, bool wide) {
    PREFETCH(&marks->bits[slot / 64]);
    for (unsigned tier = 0; wide && tier < min_u32(marks->tiers, 2); tier++)
        PREFETCH(&marks->counts[tier][slot >> (BLOCK_BITS + tier * TIER_BITS)]);
}

/* DSA-Delete, or with `live` DSA-Undelete, for each slot 64 * word + i whose bit i is in the mask.
 * O(log N). */
INTERNAL void marks_change(struct marks *marks, uint32_t word, uint64_t mask, bool live);

/* How many slots of [from, to) are marked. O(log (to - from)). */
INTERNAL uint32_t marks_between(const struct marks *marks, uint32_t from, uint32_t to);

/* The first slot from `from` on that is not marked, or `to` if there is none before it. Blocks that
 * are all marked are skipped whole (Fact 4). */
INTERNAL uint32_t marks_next_live(const struct marks *marks, uint32_t from, uint32_t to);

#endif
