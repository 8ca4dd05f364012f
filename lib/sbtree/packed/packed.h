/* A packed tree: the String B-tree of some grams (see sbtree/sort/grams.h), in the least space that
 * a search can use.
 *
 * No key is ever inserted or removed, so all nodes are full, and each level is two arrays. Node i
 * has the slots from i * FANOUT on, and the child of slot i is node i of the level below. A slot
 * means what sbtree/linked/node.h says, and a leaf slot's number is its key's rank.
 *
 *     branches   | FANOUT LCPs | FANOUT symbols | FANOUT LCPs | FANOUT symbols | ...
 *     keys       | width bits | width bits | ...          lowest bit first
 *
 * Keys are short, so an LCP fits its byte, and any key is found by a search. The levels hold no
 * pointer and never change; only the marks do. So a tree can be stored: its levels are then a blob
 * of a saved file, and a blob_checker loads each block before it is read. */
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
    size_t unzeroed;              /* bytes of the marks that packed_prepare_marks has yet to zero */
    uint8_t *block;               /* holds the levels, unless they are stored */
    struct blob_checker *checker; /* null unless they are stored */
    struct address address;
};

/* What packed_open allocates for so many keys. */
INTERNAL size_t packed_bytes(uint32_t keys);

/* The size of a level's array of keys. */
INTERNAL size_t packed_keys_bytes(uint32_t slots, unsigned width);

/* Allocates the levels and marks of a tree whose `grams` are set and whose other fields are zero;
 * build.h fills them. Close the tree whether or not this succeeds. */
INTERNAL bool packed_open(struct packed *tree, struct memory *memory);
INTERNAL void packed_close(struct packed *tree, struct memory *memory);

/* The size of all levels for so many keys. They are contiguous, and start with the leaves'
 * branches. */
INTERNAL uint64_t packed_levels_bytes(uint32_t keys);

/* As packed_open, but the levels are the blob of a checker, which the tree takes over. No key is
 * marked, and the marks are not allocated until packed_prepare_marks. */
INTERNAL void packed_open_stored(struct packed *tree, struct blob_checker *checker);

static inline bool packed_is_markable(const struct packed *tree) {
    return tree->marks.bits && !tree->unzeroed;
}

/* One short step towards making a stored tree markable. False if memory runs out. */
INTERNAL bool packed_prepare_marks(struct packed *tree, struct memory *memory);

/* A slot's LCP. Its symbol lies FANOUT bytes further. */
static inline uint8_t *packed_branch(const struct packed *tree, unsigned level, uint32_t slot) {
    return tree->levels[level].branches + slot + (size_t)(slot - slot % FANOUT);
}

static inline const uint8_t *packed_key_bytes(const struct packed *tree, unsigned level,
                                              uint32_t slot) {
    return tree->levels[level].keys + (uint64_t)slot * tree->width / 8;
}

/* The number of the gram in a slot. In a stored tree, a number that is out of range is reported as
 * damage, and reads as 0. */
static inline uint32_t packed_key(const struct packed *tree, unsigned level, uint32_t slot) {
    ASSERT(level <= tree->height && slot < tree->levels[level].slots);
    const uint8_t *bytes = packed_key_bytes(tree, level, slot);
    checker_check(tree->checker, bytes, sizeof(uint64_t));
    const uint32_t key =
        (uint32_t)(load_word(bytes) >> slot * tree->width % 8 & (bit(tree->width) - 1));
    if (!tree->checker || key < tree->grams.count)
        return key;
    checker_report_damage(tree->checker);
    return 0;
}

/* The bytes of a key. A stored tree loads them here. For any other, that was done before it was
 * built. */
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

/* Writes the keys of the first slots of a range, and removes those slots from the range. With
 * `live`, it skips marked slots. Returns how many keys it wrote. */
INTERNAL size_t packed_list(const struct packed *tree, dynsa_range *slots, bool live,
                            uint32_t *keys, size_t capacity);

/* The slot of a key. `equals` is the range of slots whose keys have the same bytes. O(log N). */
INTERNAL uint32_t packed_find(const struct packed *tree, dynsa_range equals, uint32_t key);

/* A set of keys: bit i stands for key `first` + i. */
struct key_set {
    uint64_t *bits;
    uint32_t first, count;
};

/* Passes over a range of leaf slots, and marks those whose keys are in the set, or with `live`
 * unmarks them. */
INTERNAL void packed_sweep(struct packed *tree, dynsa_range slots, struct key_set keys, bool live);

#endif
