/* The distinct words of a text with their counts: a B+-tree in the order of their bytes.
 *
 *     inner node    | best 9 | best 412 | best 30 |      the greatest count under each slot
 *                        |
 *     leaf          | 3 "cab" 9 | 3 "cat" 2 | 5 "catch" 7 |      length, bytes and count
 *
 * The words with a prefix are consecutive, and a subtree whose best count is too low is not read.
 * So the best k of them take O(k log N). Words are short and lie in the leaves themselves, which
 * takes far less memory than keys that point into the text. */
#ifndef DYNSA_TEXT_WORDS_WORD_TREE_H
#define DYNSA_TEXT_WORDS_WORD_TREE_H

#include "base/memory.h"
#include "buffer/unicode/words.h"

struct word_slot {
    void *child;
    const struct word_leaf *first; /* the first leaf under it */
    uint64_t head;                 /* the start of that leaf's first word, to compare as a number */
    uint32_t best;
};

/* A zeroed struct is empty. No node is ever empty. */
struct word_tree {
    struct word_slot root;
    unsigned height; /* 0 if the root's child is a leaf */
    size_t bytes;    /* of its nodes */
};

/* Changes a word's count, which must not go below 0. At 0 the word is removed. False if memory runs
 * out; then no count has changed. */
INTERNAL bool word_tree_add(struct word_tree *tree, struct memory *memory, struct word word,
                            ptrdiff_t change);
INTERNAL void word_tree_free(struct word_tree *tree, struct memory *memory);

INTERNAL uint32_t word_tree_count(const struct word_tree *tree, struct word word);
INTERNAL bool word_tree_has_prefix(const struct word_tree *tree, struct word prefix);

/* The callbacks of a search for the most frequent words. */
struct word_seeker {
    /* Whether it could want a word that has at most this count, and does not come before `first`.
     */
    bool (*wants)(void *context, uint32_t count, struct word first);
    void (*take)(void *context, struct word word, uint32_t count);
    void *context;
};

/* Shows a seeker the wanted words that begin with a prefix. Subtrees with greater counts come
 * first. */
INTERNAL void word_tree_seek(const struct word_tree *tree, struct word prefix,
                             const struct word_seeker *seeker);

#endif
