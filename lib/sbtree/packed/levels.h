/* Writing the rows of a packed tree. */
#ifndef DYNSA_SBTREE_PACKED_LEVELS_H
#define DYNSA_SBTREE_PACKED_LEVELS_H

#include "sbtree/packed/packed.h"
#include "sbtree/sort/radix.h"

/* Copies entries [from, to) of a finished sort to the leaf slots from `first` + `from` on. Runs
 * that touch may be written by different threads, so each leaves its first slot to levels_join. */
void levels_put_run(const struct packed *tree, uint32_t first, const struct radix *sorted,
                    uint32_t from, uint32_t to);

/* Writes the first slot of a run, once those before it are whole. */
void levels_join(const struct packed *tree, uint32_t slot, uint32_t key);

/* Sums up nodes [from, to) of the row below a level, in their order. */
void levels_sum_up(const struct packed *tree, unsigned level, uint32_t from, uint32_t to);

/* Zeroes what lies after the last slot of each row, since searches read it. */
void levels_clear_ends(const struct packed *tree);

#endif
