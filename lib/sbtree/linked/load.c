#include "sbtree/linked/load.h"

#include "sbtree/linked/node.h"

/* Nodes are filled to 7/8, so that the first insertions split none. */
enum { FILL = FANOUT - FANOUT / 8, LOAD_AHEAD = 48 };

struct load {
    struct tree *tree;
    struct symbols string;
    uint32_t first_key;
    const uint32_t *order;
    uint32_t *table;
    uint32_t items, nodes; /* of the level that is being filled */
};

static void begin_level(struct load *load, uint32_t items) {
    load->items = items;
    load->nodes = (uint32_t)divide_up(items, FILL);
}

static bool reserve(const struct load *load) {
    struct tree *tree = load->tree;
    size_t inners = 0;
    for (size_t nodes = load->nodes; nodes > 1; inners += nodes)
        nodes = divide_up(nodes, FILL);
    while (tree->leaves.capacity < load->nodes)
        if (!chunked_array_grow(&tree->leaves, tree->memory, load->nodes))
            return false;
    tree->leaves.count = load->nodes;
    return chunked_array_reserve(&tree->inners, tree->memory, inners);
}

/* Stores the long LCPs. For bytes, it also packs each suffix's branching symbol into its entry of
 * `table`: here the string is read in order, where fill_leaf would miss the cache for each slot. */
static bool note_branches(const struct load *load) {
    struct tree *tree = load->tree;
    for (uint32_t at = 0; at < load->string.length; at++) {
        const uint32_t lcp = load->table[at];
        if (lcp >= LONG_LCP &&
            !long_lcps_set(&tree->long_lcps, tree->memory, load->first_key + at, lcp))
            return false;
        if (tree->alphabet == DYNSA_SYMBOLS_8)
            load->table[at] =
                min_u32(lcp, LONG_LCP) << 8 | symbol_at(DYNSA_SYMBOLS_8, load->string, at + lcp);
    }
    return true;
}

/* Items are spread evenly, so that a level's last node is not left short. */
static uint32_t first_item(const struct load *load, uint32_t node) {
    return node * (load->items / load->nodes) + min_u32(node, load->items % load->nodes);
}

static void fill_leaf(const struct load *load, uint32_t id) {
    const struct tree *tree = load->tree;
    const uint32_t first = first_item(load, id);
    const unsigned count = first_item(load, id + 1) - first;
    const uint32_t *order = load->order + first;
    uint32_t *table = load->table;
    struct node *leaf = node_clear(tree, 0, id);
    for (unsigned slot = 0; slot < count; slot++) {
        if (first + slot + LOAD_AHEAD < load->items)
            PREFETCH(&table[order[slot + LOAD_AHEAD]]);
        const uint32_t offset = order[slot];
        const uint32_t entry = table[offset];
        leaf->key[slot] = load->first_key + offset;
        if (tree->alphabet == DYNSA_SYMBOLS_8)
            node_set_branch(tree, leaf, slot, entry >> 8, entry & 0xFF);
        else
            node_set_branch(tree, leaf, slot, entry,
                            symbol_at(tree->alphabet, load->string, offset + entry));
        table[offset] = id;
    }
    leaf->count = (uint8_t)count;
    leaf->live = bits_below(count);
}

/* The children have consecutive ids. */
static void fill_level(const struct load *load, unsigned level, uint32_t first_child) {
    struct tree *tree = load->tree;
    for (uint32_t node = 0; node < load->nodes; node++) {
        const uint32_t id = node_new(tree, level);
        const uint32_t first = first_item(load, node);
        const unsigned count = first_item(load, node + 1) - first;
        node_at(tree, level, id)->count = (uint8_t)count;
        for (unsigned slot = 0; slot < count; slot++)
            node_put(tree, level, id, slot,
                     node_summary(tree, level - 1, first_child + first + slot));
    }
}

bool tree_load(struct tree *tree, struct symbols string, uint32_t first_key, const uint32_t *order,
               uint32_t *table) {
    ASSERT(tree->root == NO_NODE && string.length > 0);
    struct load load = {.tree = tree, .string = string, .first_key = first_key, .order = order};
    load.table = table;
    begin_level(&load, string.length);
    if (!reserve(&load) || !note_branches(&load)) {
        tree_clear(tree);
        return false;
    }
    for (uint32_t id = 0; id < load.nodes; id++)
        fill_leaf(&load, id);
    uint32_t first_node = 0;
    unsigned level = 0;
    while (load.nodes > 1) {
        begin_level(&load, load.nodes);
        fill_level(&load, ++level, first_node);
        first_node = tree->inners.count - load.nodes;
    }
    tree->root = first_node;
    tree->height = level;
    tree->size[LIVE_KEYS] = tree->size[ALL_KEYS] = string.length;
    tree->changes++;
    return true;
}
