/* Each suffix's LCP with the one before it in the suffix array, in linear time.
 *
 * The result is kept in text order, in which an LCP is at least the last one less 1: the permuted
 * LCP array of Karkkainen, Manzini and Puglisi. */
#ifndef DYNSA_SBTREE_SORT_LCP_H
#define DYNSA_SBTREE_SORT_LCP_H

#include "sbtree/sort/symbols.h"

/* The string is not parameterized. `order` is its suffix array, and `table` gets the LCPs. */
INTERNAL void lcp_measure(dynsa_alphabet alphabet, struct symbols string, const uint32_t *order,
                          uint32_t *table);

#endif
