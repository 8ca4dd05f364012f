/* Gives each suffix of each string a 32-bit key, and finds the string of a key in O(1).
 *
 * Keys are allocated in blocks of 2^KEY_BLOCK_BITS. A long string has whole key blocks to itself,
 * and short ones share a key block with others of their size class. */
#ifndef DYNSA_SBTREE_ARRAY_MEMBERS_H
#define DYNSA_SBTREE_ARRAY_MEMBERS_H

#include "base/list.h"
#include "base/memory.h"
#include "base/tuning.h"
#include "sbtree/sort/symbols.h"

enum { KEY_BLOCK_BITS = TUNED(13, 7), SMALLEST_CLASS = 5 };

/* A string of an array. Its address never changes. */
struct member {
    struct symbols string;
    uint32_t base;       /* the key of the suffix at offset 0 */
    uint32_t suffixes;   /* how many of its suffixes, from offset 0 on, have keys */
    uint32_t first, end; /* the offsets [first, end) are in the tree */
    uint32_t *leaves;    /* by offset, the leaf that holds the suffix */
    void *owner;         /* for the array's user; in a free member, the next free one */
    dynsa_string_id id;  /* 0 in a free member */
};

/* The members of one shared key block, or the one member of a run of key blocks. */
struct member_slab {
    struct link vacant; /* in its size class's list while it has room */
    struct member *free;
    uint32_t first_block, blocks;
    uint32_t used, touched; /* members from `touched` on were never used */
    unsigned shift;         /* each member has 2^shift keys of the key block */
    struct member members[];
};

struct member_table {
    struct member_slab **blocks;
    size_t capacity;
    size_t lowest_free; /* no key block before it is free */
    uint64_t serial;
    struct link vacant[KEY_BLOCK_BITS];
};

INTERNAL void members_init(struct member_table *members);

/* Calls `release` on each member, then frees them all. */
INTERNAL void members_free(struct member_table *members, struct memory *memory,
                           void (*release)(struct memory *memory, struct member *member,
                                           void *context),
                           void *context);

/* Makes a member with `base`, `suffixes` and `id` set, and all else zero.
 * DYNSA_ERROR_LIMIT when keys or ids have run out. */
INTERNAL dynsa_status members_add(struct member_table *members, struct memory *memory,
                                  uint32_t suffixes, struct member **out);
INTERNAL void members_remove(struct member_table *members, struct memory *memory,
                             struct member *member);

/* Null for any value that is not the id of a member. */
INTERNAL struct member *members_find(const struct member_table *members, dynsa_string_id id);

static inline struct member *members_at_key(const struct member_table *members, uint32_t key) {
    ASSERT(key >> KEY_BLOCK_BITS < members->capacity && members->blocks[key >> KEY_BLOCK_BITS]);
    struct member_slab *slab = members->blocks[key >> KEY_BLOCK_BITS];
    return &slab->members[(key & ((1U << KEY_BLOCK_BITS) - 1)) >> slab->shift];
}

#endif
