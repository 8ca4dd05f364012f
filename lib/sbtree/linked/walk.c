/* Ranks, and moving from key to key. Subtrees with no live key are skipped whole (Fact 4). */
#include "sbtree/linked/node.h"

uint32_t tree_rank(const struct tree *tree, struct place place) {
    if (place.leaf == NO_NODE)
        return 0;
    const struct node *node = node_at(tree, 0, place.leaf);
    uint32_t rank = node_size_before(node, place.slot, LIVE_KEYS);
    while (node->parent != NO_NODE) {
        const struct node *parent = &inner_at(tree, node->parent)->node;
        rank += node_size_before(parent, node->slot, LIVE_KEYS);
        node = parent;
        COUNT_STEPS(nodes, 1);
    }
    return rank;
}

struct place tree_select(const struct tree *tree, uint32_t rank, enum scope scope) {
    ASSERT(rank < tree->size[scope]);
    uint32_t id = tree->root;
    for (unsigned level = tree->height; level; level--) {
        const struct inner *inner = inner_at(tree, id);
        unsigned slot = 0;
        while (rank >= inner->size[scope][slot])
            rank -= inner->size[scope][slot++];
        id = inner->child[slot];
    }
    COUNT_STEPS(nodes, tree->height + 1);
    uint64_t keys = leaf_keys(node_at(tree, 0, id), scope);
    for (; rank; rank--)
        keys &= keys - 1;
    return (struct place){id, lowest_bit(keys)};
}

bool tree_gap_follows_equal(const struct tree *tree, struct gap gap, uint32_t length) {
    if (!length)
        return tree_rank(tree, gap.place) > 0;
    /* That key is not greater than the string, so it is equal if it begins with all of it. */
    return gap.lcp == length &&
           (!gap.nearer_right ||
            node_lcp(tree, node_at(tree, 0, gap.place.leaf), gap.place.slot) == length);
}

struct place tree_previous(const struct tree *tree, struct place place) {
    if (place.slot)
        return (struct place){place.leaf, place.slot - 1};
    const struct node *node = node_at(tree, 0, place.leaf);
    while (!node->slot)
        node = &inner_at(tree, node->parent)->node;
    uint32_t id = inner_at(tree, node->parent)->child[node->slot - 1];
    for (unsigned level = node->level; level; level--)
        id = inner_at(tree, id)->child[inner_at(tree, id)->node.count - 1];
    return (struct place){id, node_at(tree, 0, id)->count - 1U};
}

/* The first slot from `slot` on that holds a counted key, or the node's count. */
static unsigned first_counted(const struct node *node, unsigned slot, enum scope scope) {
    if (!node->level) {
        const uint64_t keys = leaf_keys(node, scope) & ~bits_below(slot);
        return keys ? lowest_bit(keys) : node->count;
    }
    while (slot < node->count && !as_inner(node)->size[scope][slot])
        slot++;
    return slot;
}

/* The first counted key at `from` or after it. Lowers *lcp, if given, to the smallest LCP that is
 * passed on the way. */
static struct place seek(const struct tree *tree, struct place from, enum scope scope,
                         uint32_t *lcp) {
    uint32_t id = from.leaf;
    for (unsigned level = 0, slot = from.slot;;) {
        const struct node *node = node_at(tree, level, id);
        const unsigned found = first_counted(node, slot, scope);
        COUNT_STEPS(nodes, 1);
        for (; lcp && slot < found; slot++)
            *lcp = min_u32(*lcp, node_lcp(tree, node, slot));
        if (found == node->count) {
            ASSERT(node->parent != NO_NODE);
            id = node->parent;
            slot = node->slot + 1U;
            level++;
        } else if (level) {
            id = as_inner(node)->child[found];
            slot = 0;
            level--;
        } else {
            return (struct place){id, found};
        }
    }
}

uint32_t tree_advance(const struct tree *tree, struct place *place) {
    uint32_t lcp = UINT32_MAX;
    *place = seek(tree, (struct place){place->leaf, place->slot + 1}, LIVE_KEYS, &lcp);
    return min_u32(lcp, node_lcp(tree, node_at(tree, 0, place->leaf), place->slot));
}

void tree_list(const struct tree *tree, dynsa_range range, enum scope scope, uint32_t *keys) {
    ASSERT(range.first + range.count <= tree->size[scope]);
    if (!range.count)
        return;
    const uint32_t *end = keys + range.count;
    for (struct place place = tree_select(tree, (uint32_t)range.first, scope);;) {
        const struct node *leaf = node_at(tree, 0, place.leaf);
        uint64_t slots = leaf_keys(leaf, scope) & ~bits_below(place.slot);
        for (; slots && keys < end; slots &= slots - 1)
            *keys++ = leaf->key[lowest_bit(slots)];
        if (keys == end)
            return;
        place = seek(tree, (struct place){place.leaf, leaf->count}, scope, NULL);
    }
}
