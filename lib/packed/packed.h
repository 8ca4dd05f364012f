/* A packed tree: the String B-tree of some grams, in the least space that a search can use.
 *
 * No key is ever inserted or removed, so all nodes are full, and each level is a row. Node i has
 * the slots from i * FANOUT on, and the child of slot i is node i of the row below. A slot means
 * what tree/node.h says, and a leaf slot's number is its key's rank.
 *
 *     branches   | FANOUT LCPs | FANOUT symbols | FANOUT LCPs | FANOUT symbols | ...
 *     keys       | width bits | width bits | ...          lowest bit first
 *
 * Keys are short, so an LCP fits its byte, and any key is found by a search. The rows hold no
 * pointer and never change. Only the marks do. */
#ifndef DYNSA_PACKED_PACKED_H
#define DYNSA_PACKED_PACKED_H

#include "packed/marks.h"
#include "sort/grams.h"

#include <dynsa/array.h>

enum { MOST_LEVELS = FANOUT < 16 ? 21 : 8 };

struct row {
    uint8_t *branches, *keys;
    uint32_t slots;
};

struct packed {
    struct grams grams;
    unsigned width;  /* of a key in bits; at least 8 */
    unsigned height; /* the root's level */
    struct row rows[MOST_LEVELS];
    struct marks marks;
    uint8_t *block; /* holds the rows */
};

/* What packed_open allocates for so many keys. */
size_t packed_bytes(uint32_t keys);

/* The size of a row's keys. */
size_t packed_keys_bytes(uint32_t slots, unsigned width);

/* Allocates a tree for its `grams`, with all else zeroed; build.h fills it. Close it either way. */
bool packed_open(struct packed *tree, struct memory *memory);
void packed_close(struct packed *tree, struct memory *memory);

/* A slot's LCP. Its symbol lies FANOUT bytes further. */
static inline uint8_t *packed_branch(const struct packed *tree, unsigned level, uint32_t slot) {
    return tree->rows[level].branches + slot + (size_t)(slot - slot % FANOUT);
}

static inline const uint8_t *packed_key_bytes(const struct packed *tree, unsigned level,
                                              uint32_t slot) {
    return tree->rows[level].keys + (uint64_t)slot * tree->width / 8;
}

static inline uint32_t packed_key(const struct packed *tree, unsigned level, uint32_t slot) {
    const uint64_t word = load_word(packed_key_bytes(tree, level, slot));
    return (uint32_t)(word >> slot * tree->width % 8 & (bit(tree->width) - 1));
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
