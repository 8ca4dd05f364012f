/* A set of numbers that gives them back in rising order.
 *
 * It is a bit for each number, and above those a few levels with a bit for each word of the level
 * below that is not empty. A word is read only if that bit is set, so nothing needs zeroing. */
#ifndef DYNSA_SBTREE_SORT_NUMBER_SET_H
#define DYNSA_SBTREE_SORT_NUMBER_SET_H

#include "base/base.h"

enum { WORD_SHIFT = 6, MOST_SET_LEVELS = 6 };

struct number_set {
    uint64_t *levels[MOST_SET_LEVELS];
    unsigned top; /* the level that is one word */
};

/* How many words a set of numbers below `end` takes. */
static inline size_t number_set_words(uint32_t end) {
    return end / 63 + MOST_SET_LEVELS;
}

static inline struct number_set number_set_in(uint64_t *words, uint32_t end) {
    ASSERT(end > 0);
    struct number_set set = {{words}, 0};
    for (size_t count = divide_up(end, 64); count > 1; count = divide_up(count, 64))
        set.levels[++set.top] = words += count;
    *words = 0;
    return set;
}

static inline bool number_set_is_empty(const struct number_set *set) {
    return !*set->levels[set->top];
}

static inline void number_set_add(const struct number_set *set, uint32_t number) {
    bool in_use = true;
    for (unsigned level = set->top + 1; level-- > 0;) {
        const uint32_t index = number >> WORD_SHIFT * level;
        uint64_t *word = &set->levels[level][index / 64];
        const uint64_t old = in_use ? *word : 0;
        *word = old | bit(index % 64);
        in_use = *word == old;
    }
}

static inline uint32_t number_set_take_least(const struct number_set *set) {
    ASSERT(!number_set_is_empty(set));
    uint32_t least = 0;
    for (unsigned level = set->top + 1; level-- > 0;)
        least = least * 64 + lowest_bit(set->levels[level][least]);
    for (uint32_t level = 0, index = least / 64; level <= set->top; level++, index /= 64) {
        uint64_t *word = &set->levels[level][index];
        if (*word &= *word - 1)
            break;
    }
    return least;
}

#endif
