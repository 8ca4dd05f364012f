/* A node of either form of tree, as a search sees it: the trie that node.h describes.
 *
 * `packed` is a constant in every call, so each form gets code of its own from one source. */
#ifndef DYNSA_SBTREE_TRIE_H
#define DYNSA_SBTREE_TRIE_H

#include "sbtree/linked/node.h"
#include "sbtree/sbtree.h"

struct trie {
    const uint8_t *lcps; /* in a linked tree, this is the node itself */
    uint32_t id;
    uint16_t level, packed_count;
};

static inline const struct node *trie_node(struct trie trie) {
    return (const void *)trie.lcps;
}

SPECIALISED struct trie trie_at(bool packed, struct any_tree tree, unsigned level, uint32_t id) {
    if (!packed)
        return (struct trie){node_at(tree.linked, level, id)->lcp, id, (uint16_t)level, 0};
    const struct packed_level *nodes = &tree.packed->levels[level];
    return (struct trie){nodes->branches + (size_t)id * 2 * FANOUT, id, (uint16_t)level,
                         (uint16_t)min_u32(nodes->slots - id * FANOUT, FANOUT)};
}

/* The tree is not empty. */
SPECIALISED struct trie trie_root(bool packed, struct any_tree tree) {
    ASSERT(packed || tree.linked->root != NO_NODE);
    return packed ? trie_at(true, tree, tree.packed->height, 0)
                  : trie_at(false, tree, tree.linked->height, tree.linked->root);
}

SPECIALISED struct trie trie_child(bool packed, struct any_tree tree, struct trie trie,
                                   unsigned slot) {
    ASSERT(trie.level > 0);
    return trie_at(packed, tree, trie.level - 1U,
                   packed ? trie.id * FANOUT + slot : as_inner(trie_node(trie))->child[slot]);
}

/* Call this before reading a node's branches. It loads them if the tree is stored. */
SPECIALISED void trie_check(bool packed, struct any_tree tree, struct trie trie) {
    if (packed)
        checker_check(tree.packed->checker, trie.lcps, (size_t)2 * FANOUT);
}

SPECIALISED unsigned trie_count(bool packed, struct trie trie) {
    return packed ? trie.packed_count : trie_node(trie)->count;
}

/* The low bytes of the symbols. */
SPECIALISED const uint8_t *trie_symbols(bool packed, struct trie trie) {
    return packed ? trie.lcps + FANOUT : trie_node(trie)->symbol;
}

SPECIALISED uint32_t trie_lcp(bool packed, struct any_tree tree, struct trie trie, unsigned slot) {
    return packed ? trie.lcps[slot] : node_lcp(tree.linked, trie_node(trie), slot);
}

SPECIALISED uint32_t trie_symbol(bool packed, struct any_tree tree, struct trie trie,
                                 unsigned slot) {
    return packed ? trie.lcps[FANOUT + slot] : node_symbol(tree.linked, trie_node(trie), slot);
}

SPECIALISED struct symbols trie_string(bool packed, struct any_tree tree, struct trie trie,
                                       unsigned slot) {
    if (!packed)
        return tree.linked->keys.string_of(tree.linked->keys.owner, trie_node(trie)->key[slot]);
    const uint32_t key = packed_key(tree.packed, trie.level, trie.id * FANOUT + slot);
    return (struct symbols){packed_gram(tree.packed, key), tree.packed->grams.length};
}

SPECIALISED void trie_prefetch_branches(bool packed, struct trie trie) {
    prefetch_bytes(trie.lcps, packed ? (size_t)2 * FANOUT : offsetof(struct node, key));
}

/* Prefetches all cache lines of a node, so that their misses overlap. */
SPECIALISED void trie_prefetch(bool packed, struct any_tree tree, struct trie trie) {
    if (packed) {
        trie_prefetch_branches(true, trie);
        prefetch_bytes(packed_key_bytes(tree.packed, trie.level, trie.id * FANOUT),
                       (size_t)FANOUT * 7 / 2);
        return;
    }
    prefetch_bytes(trie.lcps, sizeof(struct node));
    if (trie.level)
        prefetch_bytes(as_inner(trie_node(trie))->child, FANOUT * sizeof(uint32_t));
}

#endif
