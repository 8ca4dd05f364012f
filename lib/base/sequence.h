/* A list of items, each with WEIGHTS kinds of weight, kept as an AVL tree. It finds an item by the
 * running total of any kind in O(log n). If the weight is a length in bytes, for example, it finds
 * the item at an offset. Items live inside their owners, so nothing here allocates. */
#ifndef DYNSA_BASE_SEQUENCE_H
#define DYNSA_BASE_SEQUENCE_H

#include "base/base.h"

enum { WEIGHTS = 3 };

struct weights {
    size_t of[WEIGHTS];
};

struct item {
    struct item *child[2], *parent;
    struct weights sum; /* of the subtree: the item's own weights plus its children's sums */
    unsigned height;
};

/* A zeroed struct is empty. */
struct sequence {
    struct item *root;
};

static inline size_t sequence_subtree_weight(const struct item *item, unsigned kind) {
    return item ? item->sum.of[kind] : 0;
}

/* Inserts an item with weights of 0 before `next`, or last if that is null. */
INTERNAL void sequence_insert(struct sequence *sequence, struct item *item, struct item *next);
INTERNAL void sequence_remove(struct sequence *sequence, struct item *item);

/* Makes a sequence, in O(count), of items that lie `size` bytes apart and have their own weights in
 * `sum`. */
INTERNAL struct sequence sequence_of(struct item *first, size_t count, size_t size);

/* The item that holds `position` in the running total of one kind of weight, or null past the
 * total. Sets `start` to the total before that item. */
INTERNAL struct item *sequence_at(const struct sequence *sequence, unsigned kind, size_t position,
                                  size_t *start);
INTERNAL struct item *sequence_first(const struct sequence *sequence);

INTERNAL void sequence_set_weights(struct item *item, struct weights weights);
/* The total of one kind of weight over all earlier items. */
INTERNAL size_t sequence_weight_before(const struct item *item, unsigned kind);

/* These give null at the ends. */
INTERNAL struct item *sequence_next(const struct item *item);
INTERNAL struct item *sequence_previous(const struct item *item);

#endif
