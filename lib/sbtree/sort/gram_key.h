/* A copy of a gram of KEY_BYTES, as big-endian words, so that two compare without a branch. */
#ifndef DYNSA_SBTREE_SORT_GRAM_KEY_H
#define DYNSA_SBTREE_SORT_GRAM_KEY_H

#include "sbtree/sort/grams.h"

#if defined(__x86_64__) && !defined(DYNSA_PORTABLE)
#include <immintrin.h>
#define HAVE_SUBTRACT_WITH_BORROW 1
#endif

enum { KEY_WORDS = (KEY_BYTES + 7) / 8 };

/* The last word may repeat bytes of the one before it. */
struct gram_key {
    uint64_t words[KEY_WORDS];
};

static inline void gram_key_load(struct gram_key *key, const uint8_t *bytes) {
    const struct grams whole = {.length = KEY_BYTES};
#pragma GCC unroll 8
    for (uint32_t word = 0; word < KEY_WORDS; word++)
        key->words[word] = gram_word(&whole, bytes, word_depth(&whole, 8 * word));
}

/* Subtracts the two as long numbers, and gives the last borrow. */
static inline bool gram_key_is_less(const struct gram_key *a, const struct gram_key *b) {
    unsigned char borrow = 0;
#pragma GCC unroll 8
    for (unsigned word = KEY_WORDS; word-- > 0;) {
#ifdef HAVE_SUBTRACT_WITH_BORROW
        unsigned long long difference = 0;
        borrow = _subborrow_u64(borrow, a->words[word], b->words[word], &difference);
#else
        borrow = (a->words[word] < b->words[word]) | ((a->words[word] == b->words[word]) & borrow);
#endif
    }
    return borrow;
}

/* Gives a key's LCP with the one before it, and its symbol, as in struct sorted_grams. */
static inline void gram_key_branch(const struct gram_key *before, const struct gram_key *key,
                                   uint8_t *lcp, uint8_t *symbol) {
    const struct grams whole = {.length = KEY_BYTES};
    uint64_t differing = bit(KEY_WORDS - 1);
#pragma GCC unroll 8
    for (unsigned word = 0; word < KEY_WORDS - 1; word++)
        differing |= (uint64_t)(before->words[word] != key->words[word]) << word;
    const unsigned word = lowest_bit(differing);
    const uint64_t difference = before->words[word] ^ key->words[word];
    const unsigned shift = highest_bit(difference | 1) & ~7U;
    const unsigned equal = !difference;
    *lcp = (uint8_t)(word_depth(&whole, 8 * word) + 7 - shift / 8 + equal);
    *symbol = (uint8_t)(key->words[word] >> shift & (equal - 1));
    if (KEY_BYTES < 8 && equal)
        *lcp = KEY_BYTES;
}

#endif
