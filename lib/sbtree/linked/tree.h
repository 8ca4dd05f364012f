/* The linked form of the String B-tree, in which keys can be inserted and removed. node.h shows its
 * layout, and sbtree/sbtree.h declares the searches.
 *
 * A key is a 32-bit name for a string that the tree's owner keeps. The tree never copies a
 * string. */
#ifndef DYNSA_SBTREE_LINKED_TREE_H
#define DYNSA_SBTREE_LINKED_TREE_H

#include "base/tuning.h"
#include "sbtree/linked/chunked_array.h"
#include "sbtree/linked/long_lcps.h"
#include "sbtree/sort/symbols.h"

#define NO_NODE UINT32_MAX

/* How the tree reaches its owner's keys. */
struct tree_keys {
    struct symbols (*string_of)(const void *owner, uint32_t key);
    /* Where to note which leaf holds a key: the paper's succ pointers. May be null, for an owner
     * that finds its keys only by searching. */
    uint32_t *(*leaf_of)(const void *owner, uint32_t key);
    const void *owner;
};

/* Which keys a rank or a count takes in. */
enum scope { LIVE_KEYS, ALL_KEYS };

struct tree {
    struct memory *memory;
    struct tree_keys keys;
    dynsa_alphabet alphabet;
    struct chunked_array leaves, inners;
    struct long_lcps long_lcps;
    uint32_t root;    /* NO_NODE if the tree is empty */
    unsigned height;  /* the root's level; leaves are at 0 */
    uint32_t size[2]; /* by scope */
    uint64_t changes; /* how often it has changed, for cursors */
};

/* A slot of a leaf. Inserting or removing any key invalidates it. */
struct place {
    uint32_t leaf;
    unsigned slot;
};

/* Where a string belongs: before `place`, whose slot may be one past the last key of all. */
struct gap {
    struct place place;
    uint32_t lcp;         /* the longest prefix that it shares with any key */
    bool nearer_right;    /* it shares that with the key after it; if not, with the key before */
    uint32_t next_symbol; /* if nearer_right, that key's symbol at `lcp` */
};

/* tree.c */
INTERNAL void tree_init(struct tree *tree, struct memory *memory, dynsa_alphabet alphabet,
                        struct tree_keys keys);
INTERNAL void tree_clear(struct tree *tree);
INTERNAL uint32_t tree_key(const struct tree *tree, struct place place);
INTERNAL bool tree_is_live(const struct tree *tree, struct place place);
INTERNAL struct place tree_place_in(const struct tree *tree, uint32_t leaf, uint32_t key);

/* Marks or unmarks the keys first_key, first_key + 1 and so on, which lie in the given leaves. */
INTERNAL void tree_set_live(struct tree *tree, uint32_t first_key, const uint32_t *leaves,
                            uint32_t count, bool live);

/* update.c: O(log N) */

/* Inserts a live key for `string` into its gap. On failure nothing has changed. */
INTERNAL bool tree_insert(struct tree *tree, struct gap gap, uint32_t key, struct symbols string);
INTERNAL void tree_remove(struct tree *tree, struct place place);

/* walk.c: O(log N) */

/* How many live keys lie before a place, or before a gap's place. */
INTERNAL uint32_t tree_rank(const struct tree *tree, struct place place);
INTERNAL struct place tree_select(const struct tree *tree, uint32_t rank, enum scope scope);

/* Whether the key before a gap equals the string, of this length, that the gap was found for. */
INTERNAL bool tree_gap_follows_equal(const struct tree *tree, struct gap gap, uint32_t length);

/* The key before a place, marked or not. There must be one. */
INTERNAL struct place tree_previous(const struct tree *tree, struct place place);

/* Moves to the next live key, which must exist, and returns the LCP of the two. */
INTERNAL uint32_t tree_advance(const struct tree *tree, struct place *place);

/* Writes the keys of a range of ranks. O(log N + count) for keys that are not far apart. */
INTERNAL void tree_list(const struct tree *tree, dynsa_range range, enum scope scope,
                        uint32_t *keys);

#endif
