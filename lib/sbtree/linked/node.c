#include "sbtree/linked/node.h"

static struct chunked_array *nodes_of(struct tree *tree, unsigned level) {
    return level ? &tree->inners : &tree->leaves;
}

struct node *node_clear(const struct tree *tree, unsigned level, uint32_t id) {
    const struct chunked_array *nodes = level ? &tree->inners : &tree->leaves;
    struct node *node = memset(chunked_array_item(nodes, id), 0, nodes->item_size);
    node->parent = NO_NODE;
    node->level = (uint8_t)level;
    return node;
}

uint32_t node_new(struct tree *tree, unsigned level) {
    ASSERT(nodes_of(tree, level)->count < nodes_of(tree, level)->capacity);
    const uint32_t id = nodes_of(tree, level)->count++;
    node_clear(tree, level, id);
    return id;
}

/* Points the keys or children in some slots back at their node. */
static void adopt(struct tree *tree, unsigned level, uint32_t id, unsigned from, unsigned to) {
    const struct node *node = node_at(tree, level, id);
    for (unsigned slot = from; slot < to; slot++) {
        if (level) {
            struct node *child = node_at(tree, level - 1, as_inner(node)->child[slot]);
            child->parent = id;
            child->slot = (uint8_t)slot;
        } else if (tree->keys.leaf_of) {
            *tree->keys.leaf_of(tree->keys.owner, node->key[slot]) = id;
        }
    }
}

void node_put(struct tree *tree, unsigned level, uint32_t id, unsigned slot, struct entry entry) {
    struct node *node = node_at(tree, level, id);
    ASSERT(slot < node->count);
    node->key[slot] = entry.key;
    node_set_branch(tree, node, slot, entry.lcp, entry.symbol);
    if (level) {
        struct inner *inner = (struct inner *)node;
        inner->child[slot] = entry.child;
        inner->size[LIVE_KEYS][slot] = entry.size[LIVE_KEYS];
        inner->size[ALL_KEYS][slot] = entry.size[ALL_KEYS];
    } else {
        node->live |= (uint64_t)entry.size[LIVE_KEYS] << slot;
    }
    adopt(tree, level, id, slot, slot + 1);
}

/* The last slot with the smallest LCP. Its symbol is also that of every later key. */
static unsigned shallowest_slot(const struct tree *tree, const struct node *node) {
    ASSERT(node->count > 0);
    uint8_t least = LONG_LCP;
    for (unsigned slot = 0; slot < node->count; slot++)
        least = node->lcp[slot] < least ? node->lcp[slot] : least;
    unsigned best = node->count - 1U;
    while (node->lcp[best] != least)
        best--;
    if (least == LONG_LCP)
        for (unsigned slot = best; slot-- > 0;)
            if (node_lcp(tree, node, slot) < node_lcp(tree, node, best))
                best = slot;
    return best;
}

struct entry node_summary(const struct tree *tree, unsigned level, uint32_t id) {
    const struct node *node = node_at(tree, level, id);
    const unsigned shallowest = shallowest_slot(tree, node);
    COUNT_STEPS(nodes, 1);
    return (struct entry){.key = node->key[node->count - 1],
                          .lcp = node_lcp(tree, node, shallowest),
                          .symbol = node_symbol(tree, node, shallowest),
                          .size = {node_size_before(node, node->count, LIVE_KEYS),
                                   node_size_before(node, node->count, ALL_KEYS)},
                          .child = id};
}

/* Copies slots within a node or between two, all but a leaf's marks. */
static void copy_slots(const struct tree *tree, struct node *to, unsigned to_slot,
                       struct node *from, unsigned from_slot, unsigned count) {
    const size_t words = count * sizeof(uint32_t);
    memmove(to->lcp + to_slot, from->lcp + from_slot, count);
    memmove(to->symbol + to_slot, from->symbol + from_slot, count);
    memmove(to->key + to_slot, from->key + from_slot, words);
    if (tree->alphabet != DYNSA_SYMBOLS_8)
        memmove(node_wide_symbols(to) + to_slot, node_wide_symbols(from) + from_slot, words);
    if (!to->level)
        return;
    struct inner *target = (struct inner *)to;
    const struct inner *source = as_inner(from);
    memmove(target->child + to_slot, source->child + from_slot, words);
    memmove(target->exact_lcp + to_slot, source->exact_lcp + from_slot, words);
    for (size_t scope = 0; scope < 2; scope++)
        memmove(target->size[scope] + to_slot, source->size[scope] + from_slot, words);
}

/* Moves the slots from `from` on so that they start at `to`. */
static void shift_tail(struct tree *tree, struct node *node, unsigned from, unsigned to) {
    const unsigned tail = node->count - from;
    const uint64_t moved = tail ? node->live >> from << to : 0;
    copy_slots(tree, node, to, node, from, tail);
    node->live = (node->live & bits_below(from < to ? from : to)) | moved;
    node->count = (uint8_t)(to + tail);
    for (unsigned slot = to; node->level && slot < node->count; slot++)
        node_at(tree, node->level - 1U, as_inner(node)->child[slot])->slot = (uint8_t)slot;
}

void node_open(struct tree *tree, struct node *node, unsigned at, unsigned count) {
    ASSERT(at <= node->count && node->count + count <= FANOUT);
    shift_tail(tree, node, at, at + count);
}

void node_close(struct tree *tree, struct node *node, unsigned at, unsigned count) {
    ASSERT(at + count <= node->count);
    shift_tail(tree, node, at + count, at);
}

void node_transfer(struct tree *tree, unsigned level, uint32_t to, unsigned to_slot, uint32_t from,
                   unsigned from_slot, unsigned count) {
    struct node *target = node_at(tree, level, to);
    struct node *source = node_at(tree, level, from);
    node_open(tree, target, to_slot, count);
    copy_slots(tree, target, to_slot, source, from_slot, count);
    target->live |= (source->live >> from_slot & bits_below(count)) << to_slot;
    node_close(tree, source, from_slot, count);
    adopt(tree, level, to, to_slot, to_slot + count);
}

void node_discard(struct tree *tree, unsigned level, uint32_t id) {
    struct chunked_array *nodes = nodes_of(tree, level);
    if (id == --nodes->count)
        return;
    const struct node *moved = memcpy(chunked_array_item(nodes, id),
                                      chunked_array_item(nodes, nodes->count), nodes->item_size);
    if (moved->parent == NO_NODE)
        tree->root = id;
    else
        inner_at(tree, moved->parent)->child[moved->slot] = id;
    adopt(tree, moved->level, id, 0, moved->count);
}
