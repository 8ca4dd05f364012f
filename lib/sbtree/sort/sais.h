/* Suffix sorting in linear time by induced sorting (SA-IS, by Nong, Zhang and Chan). */
#ifndef DYNSA_SBTREE_SORT_SAIS_H
#define DYNSA_SBTREE_SORT_SAIS_H

#include "base/base.h"

/* Sorts the suffixes of `length` symbols below `alphabet`, 0 < length < 2^31. They are uint32_t if
 * `wide`, else bytes. `order` has room for `length` words, and `scratch` for the larger of `length`
 * and 2 * alphabet. It allocates nothing, and recurses at most 31 deep. */
INTERNAL void sais_sort(const void *text, bool wide, uint32_t length, uint32_t alphabet,
                        uint32_t *order, uint32_t *scratch);

#endif
