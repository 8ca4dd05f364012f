/* The public dynsa_cursor: a walk over a range of live keys that notices changes to the tree. */
#ifndef DYNSA_SBTREE_LINKED_CURSOR_H
#define DYNSA_SBTREE_LINKED_CURSOR_H

#include "sbtree/linked/tree.h"

/* The live key of a rank that comes from the caller. */
INTERNAL dynsa_status cursor_key_at(const struct tree *tree, size_t rank, uint32_t *key);

INTERNAL dynsa_status cursor_open(const struct tree *tree, dynsa_range range, dynsa_cursor *out);

/* Gives the next key, and its LCP with the live key before it. */
INTERNAL dynsa_status cursor_next(const struct tree *tree, dynsa_cursor *cursor, uint32_t *key,
                                  uint32_t *lcp);

#endif
