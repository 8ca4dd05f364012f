/* Merging the lists of induction.h, in short steps.
 *
 * The lists are divided into parts by their grams' bytes, and each part can be merged on its own. A
 * step copies a window of grams from each list. It merges those that are below the end of every
 * window, since no later gram can come before them, and orders equal ones by their numbers.
 *
 * A gram that fills a whole window may repeat any number of times. Its numbers are collected in a
 * set, which then gives them back in order. */
#ifndef DYNSA_SBTREE_SORT_MERGER_H
#define DYNSA_SBTREE_SORT_MERGER_H

#include "sbtree/sort/induction.h"

struct merger;

/* Null if memory runs out. */
INTERNAL struct merger *merger_new(struct memory *memory, const struct grams *grams);
INTERNAL void merger_free(struct merger *merger, struct memory *memory);

/* Starts on one of so many parts. Returns how many grams the parts before it have. */
INTERNAL uint32_t merger_begin(struct merger *merger, const struct gram_list lists[GRAM_LISTS],
                               uint32_t part, uint32_t parts);

INTERNAL bool merger_is_done(const struct merger *merger);

/* The next grams, which may be none. They are valid until the next step. The LCP and symbol of a
 * part's first gram mean nothing. */
INTERNAL struct sorted_grams merger_step(struct merger *merger);

#endif
