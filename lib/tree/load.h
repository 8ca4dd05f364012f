/* Filling an empty tree bottom-up from the sorted suffixes of one string, in short steps. */
#ifndef DYNSA_TREE_LOAD_H
#define DYNSA_TREE_LOAD_H

#include "tree/tree.h"

struct load {
    struct tree *tree;
    struct symbols string; /* not empty */
    uint32_t first_key;    /* the key of the suffix at offset 0; the others follow it */
    const uint32_t *order; /* the suffix array */
    uint32_t *table;       /* by offset: each suffix's LCP, which the load replaces by its leaf */
    unsigned fill;         /* slots to use in each node */

    uint32_t noted;       /* offsets whose long LCPs are in the tree's table */
    unsigned level;       /* being filled */
    uint32_t items, used; /* the keys or children for this level, and how many are placed */
    uint32_t nodes, made; /* the nodes of this level, and how many are filled */
    uint32_t first_child; /* children have consecutive ids from this one */
};

/* Takes the fields down to `table` as set, and allocates the nodes. A tree that will get more
 * keys leaves room in each. */
bool load_begin(struct load *load, bool leave_room);

/* First call this until it is done: DYNSA_PENDING, DYNSA_OK or DYNSA_ERROR_MEMORY. */
dynsa_status load_note_long_lcps(struct load *load);

/* Then this, which allocates nothing. True when the tree is whole. */
bool load_fill(struct load *load);

#endif
