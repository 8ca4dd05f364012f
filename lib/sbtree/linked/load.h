/* Filling an empty linked tree bottom-up from the sorted suffixes of one string. */
#ifndef DYNSA_SBTREE_LINKED_LOAD_H
#define DYNSA_SBTREE_LINKED_LOAD_H

#include "sbtree/linked/tree.h"

/* The suffixes of the string get the keys from `first_key` on. `order` is its suffix array. `table`
 * has each suffix's LCP by offset, and gets its leaf in place of that. If memory runs out, the tree
 * stays empty. */
INTERNAL bool tree_load(struct tree *tree, struct symbols string, uint32_t first_key,
                        const uint32_t *order, uint32_t *table);

#endif
