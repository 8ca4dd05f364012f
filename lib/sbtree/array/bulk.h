/* Loading one string into an empty array: suffix array, LCP array, then the tree bottom-up. */
#ifndef DYNSA_SBTREE_ARRAY_BULK_H
#define DYNSA_SBTREE_ARRAY_BULK_H

#include "sbtree/array/suffixes.h"

/* The member has keys for all its suffixes, at least one, and is not parameterized. Without memory
 * the array stays empty. */
bool bulk_load(struct suffixes *array, struct member *member);

#endif
