#include "tree/load.h"

#include "tree/node.h"

enum { STEP_OFFSETS = TUNED(1 << 14, 16), STEP_NODES = TUNED(128, 2), AHEAD = 48 };

static void begin_level(struct load *load, uint32_t items) {
    load->items = items;
    load->nodes = (uint32_t)divide_up(items, load->fill);
    load->used = load->made = 0;
}

bool load_begin(struct load *load, bool leave_room) {
    load->fill = leave_room ? FANOUT - FANOUT / 8 : FANOUT;
    load->noted = load->level = load->first_child = 0;
    begin_level(load, load->string.length);
    size_t inners = 0;
    for (size_t nodes = load->nodes; nodes > 1; inners += nodes)
        nodes = divide_up(nodes, load->fill);
    struct tree *tree = load->tree;
    return pool_reserve(&tree->leaves, tree->memory, load->nodes) &&
           pool_reserve(&tree->inners, tree->memory, inners);
}

dynsa_status load_note_long_lcps(struct load *load) {
    struct tree *tree = load->tree;
    const uint32_t *lcps = load->table;
    const uint32_t end = min_u32(load->string.length, load->noted + STEP_OFFSETS);
    for (uint32_t at = load->noted; at < end; at++)
        if (lcps[at] >= LONG_LCP &&
            !long_lcps_set(&tree->long_lcps, tree->memory, load->first_key + at, lcps[at]))
            return DYNSA_ERROR_MEMORY;
    load->noted = end;
    return end < load->string.length ? DYNSA_PENDING : DYNSA_OK;
}

static void fill_leaf(struct load *load, uint32_t id, unsigned count) {
    const struct tree *tree = load->tree;
    const struct symbols string = load->string;
    const size_t width = symbol_width(tree->alphabet);
    const uint32_t *order = load->order + load->used;
    const uint32_t left = string.length - load->used;
    uint32_t *table = load->table;
    struct node *leaf = node_at(tree, 0, id);
    for (unsigned slot = 0; slot < count; slot++) {
        if (slot + 2 * AHEAD < left) {
            const uint32_t soon = order[slot + AHEAD];
            PREFETCH(&table[order[slot + 2 * AHEAD]]);
            PREFETCH((const char *)string.data + (soon + table[soon]) * width);
        }
        const uint32_t offset = order[slot];
        const uint32_t lcp = table[offset];
        leaf->key[slot] = load->first_key + offset;
        node_set_branch(tree, leaf, slot, lcp, symbol_at(tree->alphabet, string, offset + lcp));
        table[offset] = id;
    }
    leaf->live = bits_below(count);
}

/* Spreads the items evenly, so that the level's last node is not left short. */
static uint32_t fill_node(struct load *load) {
    struct tree *tree = load->tree;
    const unsigned level = load->level;
    const uint32_t id = node_new(tree, level);
    const unsigned count = load->items / load->nodes + (load->made < load->items % load->nodes);
    node_at(tree, level, id)->count = (uint8_t)count;
    if (!level)
        fill_leaf(load, id, count);
    for (unsigned slot = 0; level && slot < count; slot++)
        node_put(tree, level, id, slot,
                 node_summary(tree, level - 1, load->first_child + load->used + slot));
    load->used += count;
    load->made++;
    return id;
}

bool load_fill(struct load *load) {
    struct tree *tree = load->tree;
    for (unsigned work = 0; work < STEP_NODES; work += load->level ? 8 : 1) {
        const uint32_t id = fill_node(load);
        if (load->nodes == 1) {
            tree->root = id;
            tree->height = load->level;
            tree->size[LIVE_KEYS] = tree->size[ALL_KEYS] = load->string.length;
            tree->changes++;
            return true;
        }
        if (load->made == load->nodes) {
            load->first_child = id + 1 - load->nodes;
            load->level++;
            begin_level(load, load->nodes);
        }
    }
    return false;
}
