/* A packed tree: the String B-tree of some grams, in the least space that a search can use.
 *
 * No key is ever inserted or removed, so all nodes are full, and each level is a row. Node i has
 * the slots from i * FANOUT on, and the child of slot i is node i of the row below. A slot means
 * what sbtree/linked/node.h says, and a leaf slot's number is its key's rank.
 *
 *     branches   | FANOUT LCPs | FANOUT symbols | FANOUT LCPs | FANOUT symbols | ...
 *     keys       | width bits | width bits | ...          lowest bit first
 *
 * Keys are short, so an LCP fits its byte, and any key is found by a search. The rows hold no
 * pointer and never change. Only the marks do. So the rows can be mapped from a file, and
 * then a checker checks each part of them before it is read. */
#ifndef DYNSA_SBTREE_PACKED_PACKED_H
#define DYNSA_SBTREE_PACKED_PACKED_H

#include "sbtree/packed/marks.h"
#include "sbtree/sort/grams.h"

#include <dynsa/array.h>

enum { MOST_LEVELS = FANOUT < 16 ? 21 : 8 };

struct packed_level {
    uint8_t *branches, *keys;
    uint32_t slots;
};

struct packed {
    struct grams grams;
    unsigned width;  /* of a key in bits; at least 8 */
    unsigned height; /* the root's level */
    struct packed_level levels[MOST_LEVELS];
    struct marks marks;
    size_t unzeroed; /* bytes of the marks; a mapped tree gets those only once it needs them */
    uint8_t *block;  /* holds the rows, unless they are mapped */
    struct blob_checker *checker; /* only if they are */
    struct address address;
};

/* What packed_open allocates for so many keys. */
size_t packed_bytes(uint32_t keys);

/* The size of a row's keys. */
size_t packed_keys_bytes(uint32_t slots, unsigned width);

/* Allocates a tree for its `grams`, with all else zeroed; build.h fills it. Close it either way. */
bool packed_open(struct packed *tree, struct memory *memory);
void packed_close(struct packed *tree, struct memory *memory);

/* The size of the rows for so many keys. They lie in one run, from the leaves' branches on. */
uint64_t packed_levels_bytes(uint32_t keys);

/* As packed_open, with the rows of a checker's blob, which it takes over. No key is marked. */
void packed_map(struct packed *tree, struct blob_checker *checker);

static inline bool packed_is_markable(const struct packed *tree) {
    return tree->marks.bits && !tree->unzeroed;
}

/* One short step towards that. False without memory. */
bool packed_prepare_marks(struct packed *tree, struct memory *memory);

/* A slot's LCP. Its symbol lies FANOUT bytes further. */
static inline uint8_t *packed_branch(const struct packed *tree, unsigned level, uint32_t slot) {
    return tree->levels[level].branches + slot + (size_t)(slot - slot % FANOUT);
}

static inline const uint8_t *packed_key_bytes(const struct packed *tree, unsigned level,
                                              uint32_t slot) {
    return tree->levels[level].keys + (uint64_t)slot * tree->width / 8;
}

/* A saved key that is no gram's reads as 0. */
static inline uint32_t packed_key(const struct packed *tree, unsigned level, uint32_t slot) {
    ASSERT(level <= tree->height && slot < tree->levels[level].slots);
    const uint8_t *bytes = packed_key_bytes(tree, level, slot);
    const uint32_t key =
        (uint32_t)(load_word(bytes) >> slot * tree->width % 8 & (bit(tree->width) - 1));
    if (!tree->checker)
        return key;
    checker_check(tree->checker, bytes, sizeof(uint64_t));
    if (key < tree->grams.count)
        return key;
    checker_report_damage(tree->checker);
    return 0;
}

/* A key's bytes. Those of a tree that was built here were checked before that. */
static inline const uint8_t *packed_gram(const struct packed *tree, uint32_t key) {
    const uint8_t *bytes = gram_bytes(&tree->grams, key);
    if (tree->checker)
        checker_check(tree->grams.sources[gram_source(&tree->grams, key)].checker, bytes,
                      tree->grams.length);
    return bytes;
}

/* How many slots of a range are not marked. */
static inline size_t packed_count_live(const struct packed *tree, dynsa_range slots) {
    return slots.count - marks_between(&tree->marks, (uint32_t)slots.first,
                                       (uint32_t)(slots.first + slots.count));
}

/* Writes keys from the start of a range of slots, with `live` only those that are not marked, and
 * takes what it has passed off the range. Returns how many it wrote. */
size_t packed_list(const struct packed *tree, dynsa_range *slots, bool live, uint32_t *keys,
                   size_t capacity);

/* The slot of a key, among those of the keys that have its bytes. O(log N). */
uint32_t packed_find(const struct packed *tree, dynsa_range equals, uint32_t key);

/* Keys from `first` on, each with a bit. */
struct key_set {
    uint64_t *bits;
    uint32_t first, count;
};

/* Marks or unmarks those of a set that lie in some slots, which start at a multiple of 64. */
void packed_sweep(struct packed *tree, dynsa_range slots, struct key_set keys, bool live);

#endif
