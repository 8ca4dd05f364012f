#include "tree/load.h"

#include "tree/node.h"

enum { STEP_OFFSETS = TUNED(1 << 14, 16), STEP_LEAVES = TUNED(128, 2), AHEAD = 48 };

static void begin_level(struct load *load, uint32_t items) {
    load->items = items;
    load->nodes = (uint32_t)divide_up(items, load->fill);
    load->made = 0;
}

void load_begin(struct load *load, bool leave_room) {
    load->fill = leave_room ? FANOUT - FANOUT / 8 : FANOUT;
    load->level = load->first_child = 0;
    begin_level(load, load->string.length);
}

dynsa_status load_reserve(struct load *load) {
    struct tree *tree = load->tree;
    if (tree->leaves.capacity < load->nodes)
        return slab_grow(&tree->leaves, tree->memory, load->nodes) ? DYNSA_PENDING
                                                                   : DYNSA_ERROR_MEMORY;
    size_t inners = 0;
    for (size_t nodes = load->nodes; nodes > 1; inners += nodes)
        nodes = divide_up(nodes, load->fill);
    tree->leaves.count = load->made = load->nodes;
    return slab_reserve(&tree->inners, tree->memory, inners) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

void load_touch(const struct load *load, struct share *share) {
    for (const uint32_t stop = share_stop(share, STEP_OFFSETS / 16); share->at < stop; share->at++)
        node_at(load->tree, 0, share->at)->count = 0;
}

bool load_long_lcps(const struct load *load, struct share *share) {
    struct tree *tree = load->tree;
    const uint32_t *lcps = load->table;
    const uint32_t stop = share_stop(share, STEP_OFFSETS);
    for (uint32_t at = share->at; at < stop; at++)
        if (lcps[at] >= LONG_LCP &&
            !long_lcps_set(&tree->long_lcps, tree->memory, load->first_key + at, lcps[at]))
            return false;
    share->at = stop;
    return true;
}

/* In text order a byte's branching symbol is at hand. Packing it with the LCP spares each leaf slot
 * a cache miss. */
void load_branches(const struct load *load, struct share *share) {
    const struct symbols string = load->string;
    uint32_t *table = load->table;
    const uint32_t stop = share_stop(share, STEP_OFFSETS);
    for (uint32_t at = share->at; load->tree->alphabet == DYNSA_SYMBOLS_8 && at < stop; at++)
        table[at] =
            min_u32(table[at], LONG_LCP) << 8 | symbol_at(DYNSA_SYMBOLS_8, string, at + table[at]);
    share->at = stop;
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
        if (first + slot + AHEAD < load->items)
            PREFETCH(&table[order[slot + AHEAD]]);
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

void load_leaves(const struct load *load, struct share *share) {
    for (const uint32_t stop = share_stop(share, STEP_LEAVES); share->at < stop; share->at++)
        fill_leaf(load, share->at);
}

static void fill_inner_node(struct load *load) {
    struct tree *tree = load->tree;
    const unsigned level = load->level;
    const uint32_t id = node_new(tree, level);
    const uint32_t first = first_item(load, load->made);
    const unsigned count = first_item(load, ++load->made) - first;
    node_at(tree, level, id)->count = (uint8_t)count;
    for (unsigned slot = 0; slot < count; slot++)
        node_put(tree, level, id, slot,
                 node_summary(tree, level - 1, load->first_child + first + slot));
}

bool load_inner_nodes(struct load *load) {
    struct tree *tree = load->tree;
    for (unsigned work = 0; work < STEP_LEAVES; work += 8) {
        if (load->made < load->nodes) {
            fill_inner_node(load);
            continue;
        }
        load->first_child = load->level ? tree->inners.count - load->nodes : 0;
        if (load->nodes == 1) {
            tree->root = load->first_child;
            tree->height = load->level;
            tree->size[LIVE_KEYS] = tree->size[ALL_KEYS] = load->string.length;
            tree->changes++;
            return true;
        }
        load->level++;
        begin_level(load, load->nodes);
    }
    return false;
}
