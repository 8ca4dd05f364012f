/* Filling an empty tree bottom-up from the sorted suffixes of one string, in short steps. */
#ifndef DYNSA_TREE_LOAD_H
#define DYNSA_TREE_LOAD_H

#include "base/share.h"
#include "tree/tree.h"

struct load {
    struct tree *tree;
    struct symbols string; /* not empty */
    uint32_t first_key;    /* the key of the suffix at offset 0; the others follow it */
    const uint32_t *order; /* the suffix array */
    uint32_t *table;       /* by offset: each suffix's LCP, which the load replaces by its leaf */

    unsigned fill;        /* slots to use in each node */
    unsigned level;       /* being filled */
    uint32_t items;       /* the keys or children for this level */
    uint32_t nodes, made; /* the nodes of this level, and how many are filled */
    uint32_t first_child; /* children have consecutive ids from this one */
};

/* Takes the fields down to `table` as set. A tree that will get more keys leaves room in each node.
 */
void load_begin(struct load *load, bool leave_room);

/* Allocates some more of the nodes: DYNSA_PENDING, DYNSA_OK or DYNSA_ERROR_MEMORY. */
dynsa_status load_reserve(struct load *load);

/* One step of writing to each of the `nodes` leaves, so that its memory is there. It is optional.
 */
void load_touch(const struct load *load, struct share *share);

/* One step of each pass, in their order. The first two have an item for each symbol, and only the
 * first allocates. The third has an item for each of the `nodes` leaves. */
bool load_long_lcps(const struct load *load, struct share *share);
void load_branches(const struct load *load, struct share *share);
void load_leaves(const struct load *load, struct share *share);

/* True when the tree is whole. */
bool load_inner_nodes(struct load *load);

#endif
