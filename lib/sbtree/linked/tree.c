/* Making and clearing a linked tree, and its marks (DSA-Delete and DSA-Undelete). */
#include "sbtree/linked/node.h"

void tree_init(struct tree *tree, struct memory *memory, dynsa_alphabet alphabet,
               struct tree_keys keys) {
    *tree = (struct tree){.memory = memory, .keys = keys, .alphabet = alphabet, .root = NO_NODE};
    const size_t wide = alphabet == DYNSA_SYMBOLS_8 ? 0 : (FANOUT + FANOUT % 2) * sizeof(uint32_t);
    chunked_array_init(&tree->leaves, node_size(0) + wide);
    chunked_array_init(&tree->inners, node_size(1) + wide);
}

void tree_clear(struct tree *tree) {
    chunked_array_free(&tree->leaves, tree->memory);
    chunked_array_free(&tree->inners, tree->memory);
    long_lcps_free(&tree->long_lcps, tree->memory);
    tree->root = NO_NODE;
    tree->height = 0;
    tree->size[LIVE_KEYS] = tree->size[ALL_KEYS] = 0;
    tree->changes++;
}

uint32_t tree_key(const struct tree *tree, struct place place) {
    ASSERT(place.slot < node_at(tree, 0, place.leaf)->count);
    return node_at(tree, 0, place.leaf)->key[place.slot];
}

bool tree_is_live(const struct tree *tree, struct place place) {
    return node_at(tree, 0, place.leaf)->live >> place.slot & 1;
}

struct place tree_place_in(const struct tree *tree, uint32_t leaf, uint32_t key) {
    /* Without an early exit the loop has no branch to mispredict, and becomes vector code. */
    const struct node *node = node_at(tree, 0, leaf);
    const unsigned count = node->count;
    unsigned slot = 0;
    for (unsigned i = 0; i < FANOUT; i++)
        slot |= i & (((node->key[i] == key) & (i < count)) ? UINT32_MAX : 0);
    COUNT_STEPS(nodes, 1);
    ASSERT(node->key[slot] == key);
    return (struct place){leaf, slot};
}

static void prefetch_counter(const struct tree *tree, uint32_t leaf) {
    const struct node *node = node_at(tree, 0, leaf);
    if (node->parent == NO_NODE)
        return;
    const struct inner *parent = inner_at(tree, node->parent);
    PREFETCH(&parent->node.parent);
    PREFETCH(&parent->size[LIVE_KEYS][node->slot]);
}

static void set_live(struct tree *tree, struct place place, bool live) {
    if (tree_is_live(tree, place) == live)
        return;
    struct node *leaf = node_at(tree, 0, place.leaf);
    leaf->live ^= bit(place.slot);
    node_add_above(tree, leaf, live ? 1 : -1, 0);
}

void tree_set_live(struct tree *tree, uint32_t first_key, const uint32_t *leaves, uint32_t count,
                   bool live) {
    /* Three stages run AHEAD keys apart: fetch the leaf, fetch its parent, flip the mark. */
    enum { AHEAD = 8 };
    const size_t skipped = offsetof(struct node, live);
    for (uint32_t i = 0; i < count + 2 * AHEAD; i++) {
        if (i < count)
            prefetch_bytes((const char *)node_at(tree, 0, leaves[i]) + skipped,
                           sizeof(struct node) - skipped);
        if (i >= AHEAD && i - AHEAD < count)
            prefetch_counter(tree, leaves[i - AHEAD]);
        if (i >= 2 * AHEAD) {
            const uint32_t at = i - 2 * AHEAD;
            set_live(tree, tree_place_in(tree, leaves[at], first_key + at), live);
        }
    }
}
