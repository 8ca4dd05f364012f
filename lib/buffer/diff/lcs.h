/* The longest common subsequence of two short sequences of numbers, 64 cells of its table at a
 * time, by the bit-vector method of Crochemore, Iliopoulos, Pinzon and Reid. */
#ifndef DYNSA_BUFFER_DIFF_LCS_H
#define DYNSA_BUFFER_DIFF_LCS_H

#include "base/base.h"

struct numbers {
    const uint16_t *at;
    size_t count;
};

/* An index in each sequence. */
struct pair {
    uint16_t old, new;
};

/* The words of scratch space that lcs_pairs needs. */
static inline size_t lcs_words(struct numbers old, struct numbers new) {
    return (old.count / 64 + 1) * (old.count + 1 + new.count + 1);
}

/* Writes the pairs of a longest common subsequence in their order, and returns how many there are.
 * Among the longest, it prefers one whose pairs are consecutive. No number may be above
 * `old.count`. */
INTERNAL size_t lcs_pairs(struct numbers old, struct numbers new, uint64_t *scratch,
                          struct pair *pairs);

#endif
