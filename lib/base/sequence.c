#include "base/sequence.h"

enum { LEFT, RIGHT };

static unsigned height(const struct item *item) {
    return item ? item->height : 0;
}

static void update_height(struct item *item) {
    item->height = 1 + (unsigned)max_size(height(item->child[LEFT]), height(item->child[RIGHT]));
}

static struct weights own_weights(const struct item *item) {
    struct weights own = item->sum;
    for (unsigned kind = 0; kind < WEIGHTS; kind++)
        own.of[kind] -= sequence_subtree_weight(item->child[LEFT], kind) +
                        sequence_subtree_weight(item->child[RIGHT], kind);
    return own;
}

void sequence_set_weights(struct item *item, struct weights weights) {
    const struct weights old = own_weights(item);
    size_t changed = 0;
    for (unsigned kind = 0; kind < WEIGHTS; kind++)
        changed |= weights.of[kind] -= old.of[kind];
    for (; changed && item; item = item->parent)
        for (unsigned kind = 0; kind < WEIGHTS; kind++)
            item->sum.of[kind] += weights.of[kind];
}

static void attach(struct item *parent, unsigned side, struct item *child) {
    parent->child[side] = child;
    if (child)
        child->parent = parent;
}

/* Puts `successor`, which may be null, in the item's place under its parent. */
static void replace_in_parent(struct sequence *sequence, const struct item *item,
                              struct item *successor) {
    struct item *parent = item->parent;
    if (parent)
        parent->child[parent->child[RIGHT] == item] = successor;
    else
        sequence->root = successor;
    if (successor)
        successor->parent = parent;
}

/* Lifts the child on one side into the item's place. */
static void rotate(struct sequence *sequence, struct item *item, unsigned side) {
    struct item *lifted = item->child[side];
    const struct weights total = item->sum;
    for (unsigned kind = 0; kind < WEIGHTS; kind++)
        item->sum.of[kind] -=
            lifted->sum.of[kind] - sequence_subtree_weight(lifted->child[!side], kind);
    lifted->sum = total;
    replace_in_parent(sequence, item, lifted);
    attach(item, side, lifted->child[!side]);
    attach(lifted, !side, item);
    update_height(item);
    update_height(lifted);
}

static void sequence_rebalance(struct sequence *sequence, struct item *item) {
    while (item) {
        const unsigned before = item->height;
        const unsigned side = height(item->child[RIGHT]) > height(item->child[LEFT]);
        struct item *tall = item->child[side];
        if (tall && tall->height > height(item->child[!side]) + 1) {
            if (height(tall->child[!side]) > height(tall->child[side]))
                rotate(sequence, tall, !side);
            rotate(sequence, item, side);
            item = item->parent;
        }
        update_height(item);
        item = item->height == before ? NULL : item->parent;
    }
}

static struct item *outermost(struct item *item, unsigned side) {
    while (item && item->child[side])
        item = item->child[side];
    return item;
}

void sequence_insert(struct sequence *sequence, struct item *item, struct item *next) {
    *item = (struct item){.height = 1};
    struct item *previous = outermost(next ? next->child[LEFT] : sequence->root, RIGHT);
    if (previous)
        attach(previous, RIGHT, item);
    else if (next)
        attach(next, LEFT, item);
    else
        sequence->root = item;
    sequence_rebalance(sequence, item->parent);
}

struct sequence sequence_of(struct item *first, size_t count, size_t size) {
    if (!count)
        return (struct sequence){NULL};
    struct item *root = (void *)((char *)first + count / 2 * size);
    root->parent = NULL;
    attach(root, LEFT, sequence_of(first, count / 2, size).root);
    attach(root, RIGHT, sequence_of((void *)((char *)root + size), (count - 1) / 2, size).root);
    for (unsigned kind = 0; kind < WEIGHTS; kind++)
        root->sum.of[kind] += sequence_subtree_weight(root->child[LEFT], kind) +
                              sequence_subtree_weight(root->child[RIGHT], kind);
    update_height(root);
    return (struct sequence){root};
}

/* Takes out an item that has at most one child. */
static void unlink_item(struct sequence *sequence, struct item *item) {
    ASSERT(!item->child[LEFT] || !item->child[RIGHT]);
    sequence_set_weights(item, (struct weights){{0}});
    replace_in_parent(sequence, item, item->child[!item->child[LEFT]]);
    sequence_rebalance(sequence, item->parent);
}

void sequence_remove(struct sequence *sequence, struct item *item) {
    if (!item->child[LEFT] || !item->child[RIGHT]) {
        unlink_item(sequence, item);
        return;
    }
    struct item *successor = outermost(item->child[RIGHT], LEFT);
    const struct weights own = own_weights(successor);
    unlink_item(sequence, successor);
    *successor = *item;
    replace_in_parent(sequence, item, successor);
    attach(successor, LEFT, item->child[LEFT]);
    attach(successor, RIGHT, item->child[RIGHT]);
    sequence_set_weights(successor, own);
}

struct item *sequence_at(const struct sequence *sequence, unsigned kind, size_t position,
                         size_t *start) {
    ASSERT(kind < WEIGHTS);
    size_t passed = 0;
    struct item *item = sequence->root;
    while (item) {
        const size_t own_start = passed + sequence_subtree_weight(item->child[LEFT], kind);
        const size_t own_end =
            passed + item->sum.of[kind] - sequence_subtree_weight(item->child[RIGHT], kind);
        if (position < own_start) {
            item = item->child[LEFT];
        } else if (position >= own_end) {
            passed = own_end;
            item = item->child[RIGHT];
        } else {
            passed = own_start;
            break;
        }
    }
    *start = passed;
    return item;
}

struct item *sequence_first(const struct sequence *sequence) {
    return outermost(sequence->root, LEFT);
}

size_t sequence_weight_before(const struct item *item, unsigned kind) {
    ASSERT(kind < WEIGHTS);
    size_t start = sequence_subtree_weight(item->child[LEFT], kind);
    for (; item->parent; item = item->parent)
        if (item->parent->child[RIGHT] == item)
            start += item->parent->sum.of[kind] - item->sum.of[kind];
    return start;
}

static struct item *neighbour(const struct item *item, unsigned side) {
    if (item->child[side])
        return outermost(item->child[side], !side);
    while (item->parent && item->parent->child[side] == item)
        item = item->parent;
    return item->parent;
}

struct item *sequence_next(const struct item *item) {
    return neighbour(item, RIGHT);
}

struct item *sequence_previous(const struct item *item) {
    return neighbour(item, LEFT);
}
