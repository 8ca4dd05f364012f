/* Inserting and removing keys (paper, sections 4.3 to 4.5). */
#include "sbtree/linked/node.h"

/* Rewrites the parent's entry for a node. */
static void refresh(struct tree *tree, unsigned level, uint32_t id) {
    const struct node *node = node_at(tree, level, id);
    node_put(tree, level + 1, node->parent, node->slot, node_summary(tree, level, id));
}

/* Rewrites the entries of all ancestors of a leaf whose last key or fence has changed. */
static void refresh_to_root(struct tree *tree, uint32_t leaf) {
    uint32_t id = leaf;
    for (unsigned level = 0; level < tree->height; level++) {
        refresh(tree, level, id);
        id = node_at(tree, level, id)->parent;
    }
}

static void put_new(struct tree *tree, unsigned level, uint32_t id, unsigned slot,
                    struct entry entry) {
    node_open(tree, node_at(tree, level, id), slot, 1);
    node_put(tree, level, id, slot, entry);
}

static void add_root_above(struct tree *tree, unsigned level, uint32_t id) {
    tree->root = node_new(tree, ++tree->height);
    put_new(tree, tree->height, tree->root, 0, node_summary(tree, level, id));
}

/* Puts an entry into a leaf, with SB-Split for each full node on the way up. */
static void put_and_split(struct tree *tree, struct place place, struct entry entry) {
    enum { HALF = (FANOUT + 1) / 2 };
    uint32_t id = place.leaf;
    unsigned slot = place.slot;
    unsigned level = 0;
    for (; node_at(tree, level, id)->count == FANOUT; level++) {
        const uint32_t sibling = node_new(tree, level);
        const unsigned kept = slot < HALF ? HALF - 1 : HALF;
        node_transfer(tree, level, sibling, 0, id, kept, FANOUT - kept);
        put_new(tree, level, slot < HALF ? id : sibling, slot < HALF ? slot : slot - HALF, entry);
        if (level == tree->height)
            add_root_above(tree, level, id);
        else
            refresh(tree, level, id);
        entry = node_summary(tree, level, sibling);
        slot = node_at(tree, level, id)->slot + 1U;
        id = node_at(tree, level, id)->parent;
    }
    put_new(tree, level, id, slot, entry);
}

static bool reserve_nodes(struct tree *tree, uint32_t leaf) {
    if (leaf != NO_NODE && node_at(tree, 0, leaf)->count < FANOUT)
        return true;
    return chunked_array_reserve(&tree->leaves, tree->memory, 1) &&
           (leaf == NO_NODE ||
            chunked_array_reserve(&tree->inners, tree->memory, tree->height + 1));
}

static bool note_lcp(struct tree *tree, uint32_t key, uint32_t lcp) {
    return lcp < LONG_LCP || long_lcps_set(&tree->long_lcps, tree->memory, key, lcp);
}

static void forget_lcp(struct tree *tree, uint32_t key, uint32_t lcp) {
    if (lcp >= LONG_LCP)
        long_lcps_clear(&tree->long_lcps, tree->memory, key);
}

/* A new key that is nearer to its right neighbour takes over that neighbour's LCP, and leaves it a
 * longer one. Otherwise the neighbour's stays as it is. */
static bool settle_lcps(struct tree *tree, struct gap gap, struct entry *entry) {
    if (!gap.nearer_right)
        return note_lcp(tree, entry->key, entry->lcp);
    struct node *leaf = node_at(tree, 0, gap.place.leaf);
    entry->lcp = node_lcp(tree, leaf, gap.place.slot);
    if (!note_lcp(tree, entry->key, entry->lcp))
        return false;
    if (!note_lcp(tree, leaf->key[gap.place.slot], gap.lcp)) {
        forget_lcp(tree, entry->key, entry->lcp);
        return false;
    }
    node_set_branch(tree, leaf, gap.place.slot, gap.lcp, gap.next_symbol);
    return true;
}

static uint32_t last_leaf(const struct tree *tree) {
    return tree_select(tree, tree->size[ALL_KEYS] - 1, ALL_KEYS).leaf;
}

bool tree_insert(struct tree *tree, struct gap gap, uint32_t key, struct symbols string) {
    ASSERT((gap.place.leaf == NO_NODE) == (tree->root == NO_NODE));
    struct entry entry = {.key = key, .lcp = gap.lcp, .size = {1, 1}};
    if (!reserve_nodes(tree, gap.place.leaf) || !settle_lcps(tree, gap, &entry))
        return false;
    entry.symbol = symbol_at(tree->alphabet, string, entry.lcp);
    if (tree->root == NO_NODE)
        gap.place.leaf = tree->root = node_new(tree, 0);

    /* A key lands before the last one of its leaf, which leaves the summaries above unchanged but
     * for their counts. The exception is a new last key of all. */
    const struct node *leaf = node_at(tree, 0, gap.place.leaf);
    const bool is_last = gap.place.slot == leaf->count;
    node_add_above(tree, leaf, 1, 1);
    put_and_split(tree, gap.place, entry);
    if (is_last)
        refresh_to_root(tree, last_leaf(tree));
    COUNT_STEPS(inserted, 1);
    return true;
}

/* The first slot of the next leaf, or NO_NODE after the last. */
static struct place next_leaf(const struct tree *tree, const struct node *node) {
    while (node->parent != NO_NODE && node->slot + 1 == inner_at(tree, node->parent)->node.count)
        node = &inner_at(tree, node->parent)->node;
    if (node->parent == NO_NODE)
        return (struct place){NO_NODE, 0};
    uint32_t id = inner_at(tree, node->parent)->child[node->slot + 1];
    for (unsigned level = node->level; level; level--)
        id = inner_at(tree, id)->child[0];
    return (struct place){id, 0};
}

/* When a key with this LCP and symbol is removed, the key after it gets the smaller of their two
 * LCPs. */
static void pass_lcp_on(struct tree *tree, struct place next, uint32_t lcp, uint32_t symbol) {
    struct node *leaf = node_at(tree, 0, next.leaf);
    const uint32_t own = node_lcp(tree, leaf, next.slot);
    if (own <= lcp)
        return;
    if (lcp < LONG_LCP)
        forget_lcp(tree, leaf->key[next.slot], own);
    else
        (void)note_lcp(tree, leaf->key[next.slot], lcp); /* overwrites, so it cannot fail */
    node_set_branch(tree, leaf, next.slot, lcp, symbol);
}

/* SB-Merge for a node with too few slots. Returns the id of the node that a merge emptied, or
 * NO_NODE if it and its sibling had enough to share. */
static uint32_t merge_or_share(struct tree *tree, const struct node *node) {
    ASSERT(node->parent != NO_NODE && node->count < MIN_SLOTS);
    const unsigned level = node->level;
    struct inner *parent = inner_at(tree, node->parent);
    const unsigned slot = node->slot ? node->slot - 1U : 0;
    const uint32_t left = parent->child[slot];
    const uint32_t right = parent->child[slot + 1];
    const unsigned in_left = node_at(tree, level, left)->count;
    const unsigned in_right = node_at(tree, level, right)->count;
    const bool merge = in_left + in_right <= FANOUT;
    const unsigned for_left = merge ? in_left + in_right : (in_left + in_right) / 2;
    if (for_left > in_left)
        node_transfer(tree, level, left, in_left, right, 0, for_left - in_left);
    else
        node_transfer(tree, level, right, 0, left, for_left, in_left - for_left);
    refresh(tree, level, left);
    if (merge)
        node_close(tree, &parent->node, slot + 1, 1);
    else
        refresh(tree, level, right);
    return merge ? right : NO_NODE;
}

static void rebalance(struct tree *tree, const struct node *node) {
    while (node->parent != NO_NODE && node->count < MIN_SLOTS) {
        const unsigned level = node->level;
        uint32_t parent = node->parent;
        const uint32_t emptied = merge_or_share(tree, node);
        if (emptied == NO_NODE)
            return;
        node_discard(tree, level, emptied);
        if (level && parent == tree->inners.count)
            parent = emptied; /* the parent was the last node of the array, and has moved */
        node = &inner_at(tree, parent)->node;
    }
    if (node->parent == NO_NODE && node->level && node->count == 1) {
        const uint32_t old_root = tree->root;
        tree->root = as_inner(node)->child[0];
        node_at(tree, --tree->height, tree->root)->parent = NO_NODE;
        node_discard(tree, 1, old_root);
    }
}

void tree_remove(struct tree *tree, struct place place) {
    ASSERT(place.slot < node_at(tree, 0, place.leaf)->count);
    if (tree->size[ALL_KEYS] == 1) {
        tree_clear(tree);
        return;
    }
    struct node *leaf = node_at(tree, 0, place.leaf);
    const uint32_t lcp = node_lcp(tree, leaf, place.slot);
    const bool was_last = place.slot + 1 == leaf->count;
    const struct place next =
        was_last ? next_leaf(tree, leaf) : (struct place){place.leaf, place.slot + 1};
    if (next.leaf != NO_NODE)
        pass_lcp_on(tree, next, lcp, node_symbol(tree, leaf, place.slot));
    forget_lcp(tree, leaf->key[place.slot], lcp);
    node_add_above(tree, leaf, tree_is_live(tree, place) ? -1 : 0, -1);
    node_close(tree, leaf, place.slot, 1);
    if (was_last) {
        refresh_to_root(tree, place.leaf);
        if (next.leaf != NO_NODE)
            refresh_to_root(tree, next.leaf);
    }
    rebalance(tree, leaf);
    chunked_array_trim(&tree->leaves, tree->memory);
    chunked_array_trim(&tree->inners, tree->memory);
}
