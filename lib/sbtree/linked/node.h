/* The nodes of the String B-tree, for the files of this folder.
 *
 * A node is a Patricia trie without pointers. Each slot holds a key, its LCP with the key to its
 * left, and its symbol at that depth (0 if it ends there). Slot 0 is measured against the node's
 * fence: the last key of the previous node on its level, or the empty string.
 *
 *     fence   | slot 0   1       2      3
 *     "aid"   | "atlas"  "atom"  "by"   "bye"      key
 *             |  1        2       0      2         lcp
 *             |  t        o       b      e         symbol
 *
 * An inner slot sums up a child: its last key, its smallest LCP, and its counts. So the two keys
 * that enclose a child, the paper's L and R, are in the child's own trie, and a search never
 * loses the length that it has matched. */
#ifndef DYNSA_SBTREE_LINKED_NODE_H
#define DYNSA_SBTREE_LINKED_NODE_H

#include "base/steps.h"
#include "sbtree/linked/tree.h"

enum {
    LANES = (FANOUT + 31) / 32 * 32,         /* whole vectors are read from the byte arrays */
    MIN_SLOTS = FANOUT < 6 ? 2 : FANOUT / 3, /* below half, so a split is not undone at once */
    LONG_LCP = TUNED(255, 6),                /* this and more are kept exactly elsewhere */
};

struct node {
    uint8_t lcp[LANES];    /* at most LONG_LCP */
    uint8_t symbol[LANES]; /* the low byte; for wider alphabets FANOUT full ones follow the node */
    uint64_t live;         /* in a leaf, the slots that are not marked; no bit from `count` up */
    uint32_t parent;       /* NO_NODE at the root */
    uint8_t slot;          /* in the parent */
    uint8_t count;         /* from MIN_SLOTS, but from 1 in a root leaf and 2 in another root */
    uint8_t level;
    uint32_t key[FANOUT];
};

struct inner {
    struct node node;
    uint32_t child[FANOUT];
    uint32_t size[2][FANOUT]; /* by scope */
    uint32_t exact_lcp[FANOUT];
};

/* One slot's contents. */
struct entry {
    uint32_t key, lcp, symbol;
    uint32_t size[2];
    uint32_t child;
};

static inline struct node *node_at(const struct tree *tree, unsigned level, uint32_t id) {
    return chunked_array_item(level ? &tree->inners : &tree->leaves, id);
}

static inline struct inner *inner_at(const struct tree *tree, uint32_t id) {
    return chunked_array_item(&tree->inners, id);
}

static inline const struct inner *as_inner(const struct node *node) {
    return (const struct inner *)node;
}

static inline size_t node_size(unsigned level) {
    return level ? sizeof(struct inner) : sizeof(struct node);
}

static inline uint32_t node_lcp(const struct tree *tree, const struct node *node, unsigned slot) {
    if (node->lcp[slot] < LONG_LCP)
        return node->lcp[slot];
    return node->level ? as_inner(node)->exact_lcp[slot]
                       : long_lcps_get(&tree->long_lcps, node->key[slot]);
}

static inline uint32_t node_symbol(const struct tree *tree, const struct node *node,
                                   unsigned slot) {
    if (tree->alphabet == DYNSA_SYMBOLS_8)
        return node->symbol[slot];
    const void *wide = (const char *)node + node_size(node->level);
    return ((const uint32_t *)wide)[slot];
}

static inline uint32_t *node_wide_symbols(struct node *node) {
    return (void *)((char *)node + node_size(node->level));
}

/* Writes a slot's LCP and symbol. A leaf's entry in long_lcps is the caller's to keep in step. */
static inline void node_set_branch(const struct tree *tree, struct node *node, unsigned slot,
                                   uint32_t lcp, uint32_t symbol) {
    node->lcp[slot] = (uint8_t)min_u32(lcp, LONG_LCP);
    node->symbol[slot] = (uint8_t)symbol;
    if (node->level)
        ((struct inner *)node)->exact_lcp[slot] = lcp;
    if (tree->alphabet != DYNSA_SYMBOLS_8)
        node_wide_symbols(node)[slot] = symbol;
}

/* The keys of a leaf that a scope counts. */
static inline uint64_t leaf_keys(const struct node *leaf, enum scope scope) {
    return scope == LIVE_KEYS ? leaf->live : bits_below(leaf->count);
}

/* How many keys lie under the slots before `slot`. */
static inline uint32_t node_size_before(const struct node *node, unsigned slot, enum scope scope) {
    if (!node->level)
        return count_bits(leaf_keys(node, scope) & bits_below(slot));
    /* A fixed number of rounds, so that compilers turn the loop into vector code. */
    const uint32_t *sizes = as_inner(node)->size[scope];
    uint32_t sum = 0;
    for (unsigned i = 0; i < FANOUT; i++)
        sum += sizes[i] & (i < slot ? UINT32_MAX : 0);
    return sum;
}

/* Makes a node empty, and without a parent. */
INTERNAL struct node *node_clear(const struct tree *tree, unsigned level, uint32_t id);

/* Takes an empty node from the level's array, which has room for it, and returns its id. */
INTERNAL uint32_t node_new(struct tree *tree, unsigned level);

/* Writes a slot, and points its key or child back at the node. */
INTERNAL void node_put(struct tree *tree, unsigned level, uint32_t id, unsigned slot,
                       struct entry entry);

/* The parent's entry for a node. */
INTERNAL struct entry node_summary(const struct tree *tree, unsigned level, uint32_t id);

/* Makes room for `count` slots at `at`, or takes them out. */
INTERNAL void node_open(struct tree *tree, struct node *node, unsigned at, unsigned count);
INTERNAL void node_close(struct tree *tree, struct node *node, unsigned at, unsigned count);

/* Moves `count` slots from one node to another of the same level. */
INTERNAL void node_transfer(struct tree *tree, unsigned level, uint32_t to, unsigned to_slot,
                            uint32_t from, unsigned from_slot, unsigned count);

/* Frees a node that is no longer in the tree. The last node of its array is moved into its place,
 * and so gets its id. */
INTERNAL void node_discard(struct tree *tree, unsigned level, uint32_t id);

/* Adds to the counts that a node's ancestors hold for it. */
static inline void node_add_above(struct tree *tree, const struct node *node, int32_t live,
                                  int32_t all) {
    while (node->parent != NO_NODE) {
        struct inner *parent = inner_at(tree, node->parent);
        parent->size[LIVE_KEYS][node->slot] += (uint32_t)live;
        if (all)
            parent->size[ALL_KEYS][node->slot] += (uint32_t)all;
        node = &parent->node;
        COUNT_STEPS(nodes, 1);
    }
    tree->size[LIVE_KEYS] += (uint32_t)live;
    tree->size[ALL_KEYS] += (uint32_t)all;
    tree->changes++;
}

#endif
