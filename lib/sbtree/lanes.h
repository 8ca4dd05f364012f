/* The two tests that a search makes on all slots of a node at once. Each returns a bit per slot;
 * bits from the node's count up mean nothing. These are the portable versions, which tests compare
 * with those in lanes_avx2.h, lanes_neon.h and lanes_wasm.h. */
#ifndef DYNSA_SBTREE_LANES_H
#define DYNSA_SBTREE_LANES_H

#include "sbtree/linked/node.h"

/* The pattern's head: how many of its first symbols the tests compare. */
enum { HEAD = 32 };

/* The slots whose LCP byte is below `depth`. */
static inline uint64_t lanes_below_portable(const uint8_t *lcps, uint8_t depth) {
    const uint64_t limit = depth * UINT64_C(0x0101010101010101);
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < FANOUT; slot += 8) {
        const uint64_t word = load_word(lcps + slot);
        /* The top bit of each byte of `rest` tells whether its low seven bits reach the limit's. */
        const uint64_t rest = (word | TOP_BITS) - (limit & ~TOP_BITS);
        mask |= gather_top_bits((~word & limit) | (~(word ^ limit) & ~rest)) << slot;
    }
    return mask;
}

/* The slots whose symbol may be the pattern's at their depth: its low byte agrees with `head`, or
 * the depth is `seen` or more, where `seen` is at most HEAD. */
static inline uint64_t lanes_agree_portable(const uint8_t *lcps, const uint8_t *symbols,
                                            const uint8_t *head, uint8_t seen) {
    uint64_t mask = 0;
    for (unsigned slot = 0; slot < FANOUT; slot++) {
        const uint8_t depth = lcps[slot];
        mask |= (uint64_t)((depth >= seen) | (head[depth % HEAD] == symbols[slot])) << slot;
    }
    return mask;
}

#endif
