#include "model/invariants.h"
#include "sbtree/linked/node.h"

struct tour {
    const struct tree *tree;
    uint32_t fence[32]; /* by level, the last key seen */
    bool fenced[32];
    size_t nodes[2], long_lcps; /* leaves and inner nodes */
};

static struct symbols string_of(const struct tree *tree, uint32_t key) {
    return tree->keys.string_of(tree->keys.owner, key);
}

/* A slot's key is not below the one before it on its level, and knows where the two part. */
static void check_branch(struct tour *tour, const struct node *node, unsigned slot) {
    const struct tree *tree = tour->tree;
    struct symbols before = {NULL, 0};
    if (tour->fenced[node->level])
        before = string_of(tree, tour->fence[node->level]);
    const struct symbols own = string_of(tree, node->key[slot]);
    const uint32_t lcp = symbols_lcp(tree->alphabet, before, own, 0);
    const uint32_t symbol = symbol_at(tree->alphabet, own, lcp);
    CHECK(lcp == before.length || symbol_at(tree->alphabet, before, lcp) < symbol);
    CHECK(node->lcp[slot] == min_u32(lcp, LONG_LCP));
    CHECK(node_lcp(tree, node, slot) == lcp);
    CHECK(node_symbol(tree, node, slot) == symbol && node->symbol[slot] == (uint8_t)symbol);
    tour->long_lcps += !node->level && lcp >= LONG_LCP;
    tour->fence[node->level] = node->key[slot];
    tour->fenced[node->level] = true;
}

static struct entry check_node(struct tour *tour, unsigned level, uint32_t id) {
    const struct tree *tree = tour->tree;
    const struct node *node = node_at(tree, level, id);
    CHECK(id < (level ? tree->inners.count : tree->leaves.count) && node->level == level);
    CHECK(node->count <= FANOUT);
    CHECK(node->count >= (level < tree->height ? MIN_SLOTS : level ? 2 : 1));
    CHECK(!(node->live & ~bits_below(node->count)));
    tour->nodes[level > 0]++;
    struct entry sum = {.key = node->key[node->count - 1]};
    for (unsigned slot = 0; slot < node->count; slot++) {
        struct entry below = {.size = {(uint32_t)(node->live >> slot & 1), 1}};
        check_branch(tour, node, slot);
        if (level) {
            const struct inner *inner = as_inner(node);
            const struct node *child = node_at(tree, level - 1, inner->child[slot]);
            below = check_node(tour, level - 1, inner->child[slot]);
            CHECK(child->parent == id && child->slot == slot && below.key == node->key[slot]);
            CHECK(below.size[LIVE_KEYS] == inner->size[LIVE_KEYS][slot]);
            CHECK(below.size[ALL_KEYS] == inner->size[ALL_KEYS][slot]);
        } else if (tree->keys.leaf_of) {
            CHECK(*tree->keys.leaf_of(tree->keys.owner, node->key[slot]) == id);
        }
        sum.size[LIVE_KEYS] += below.size[LIVE_KEYS];
        sum.size[ALL_KEYS] += below.size[ALL_KEYS];
    }
    return sum;
}

static size_t count_long_lcps(const struct long_lcps *table) {
    size_t count = 0;
    for (size_t b = 0; b < table->capacity; b++)
        for (size_t p = 0; table->directories[b] && p < LCP_PAGE; p++)
            count += table->directories[b]->page[p] ? table->directories[b]->page[p]->used : 0;
    return count;
}

void check_tree(const struct tree *tree) {
    struct tour tour = {.tree = tree};
    struct entry all = {0};
    if (tree->root != NO_NODE) {
        CHECK(node_at(tree, tree->height, tree->root)->parent == NO_NODE);
        all = check_node(&tour, tree->height, tree->root);
    }
    CHECK_EQUAL(tree->size[LIVE_KEYS], all.size[LIVE_KEYS]);
    CHECK_EQUAL(tree->size[ALL_KEYS], all.size[ALL_KEYS]);
    CHECK_EQUAL(tree->leaves.count, tour.nodes[0]);
    CHECK_EQUAL(tree->inners.count, tour.nodes[1]);
    CHECK_EQUAL(count_long_lcps(&tree->long_lcps), tour.long_lcps);
}
