/* Writing the levels of a packed tree. */
#ifndef DYNSA_SBTREE_PACKED_LEVELS_H
#define DYNSA_SBTREE_PACKED_LEVELS_H

#include "sbtree/packed/packed.h"
#include "sbtree/sort/induction.h"

/* Copies sorted grams to the leaf slots from `first` on. With `joined`, this thread has just
 * written the slot before. Otherwise another thread may write that slot, and the two may share a
 * byte, so the first slot is left to levels_join. */
INTERNAL void levels_put_run(const struct packed *tree, uint32_t first, struct sorted_grams sorted,
                             bool joined);

/* Writes such a slot, once all slots before it are written. */
INTERNAL void levels_join(const struct packed *tree, uint32_t slot, uint32_t key);

/* Fills slots [from, to) of a level from the nodes of the level below. Calls come in rising
 * order. */
INTERNAL void levels_sum_up(const struct packed *tree, unsigned level, uint32_t from, uint32_t to);

/* The memory of the leaves that stays untouched while only the first `slots` are written, also by
 * levels_clear_ends. */
INTERNAL void levels_lend(const struct packed *tree, uint32_t slots,
                          struct gram_list areas[SPARE_AREAS]);

/* Zeroes what lies after the last slot of each level, since searches read whole vectors. */
INTERNAL void levels_clear_ends(const struct packed *tree);

#endif
