/* Shrinking a wide alphabet to the symbols that occur, so that each can have a bucket. */
#ifndef DYNSA_SBTREE_SORT_RANKS_H
#define DYNSA_SBTREE_SORT_RANKS_H

#include "sbtree/sort/symbols.h"

/* Writes each symbol's rank among the distinct symbols of a string, and returns their number.
 * `ranks` and `scratch` have a word for each symbol. Linear time. */
INTERNAL uint32_t ranks_of_symbols(dynsa_alphabet alphabet, struct symbols string, uint32_t *ranks,
                                   uint32_t *scratch);

#endif
