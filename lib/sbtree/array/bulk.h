/* Loading one string into an empty array: suffix array, LCP array, then the tree bottom-up. */
#ifndef DYNSA_SBTREE_ARRAY_BULK_H
#define DYNSA_SBTREE_ARRAY_BULK_H

#include "sbtree/array/suffixes.h"

/* Inserts all suffixes of a member into an empty array. If memory runs out, it gives false and the
 * array stays empty. */
INTERNAL bool bulk_load(struct suffixes *array, struct member *member);

#endif
