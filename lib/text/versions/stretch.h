/* A stretch: consecutive steps that each type, or each erase, a few bytes where the last one did.
 * One of its versions has all those bytes, and each other is that one with a hole:
 *
 *     typing, or backspacing        deleting forwards
 *     left|c    |right              left|  t|right
 *     left|ca   |right              left| at|right
 *     left|cat  |right              left|cat|right
 *
 * So one copy of the longest version's bytes serves history search for all its steps. */
#ifndef DYNSA_TEXT_VERSIONS_STRETCH_H
#define DYNSA_TEXT_VERSIONS_STRETCH_H

#include "text/versions/version.h"

enum { LONGEST_STRETCH = TUNED(1024, 12) };

struct stretch {
    size_t from, to;    /* its steps in their block */
    enum run_kind kind; /* RUN_LISTED for one step that is not of such a kind */
    dynsa_match range;  /* of the typed or erased bytes, in the longest version */
};

/* The longest stretch that starts, or ends, as the steps [from, to) of a block do. */
INTERNAL struct stretch stretch_first(const struct log *log, size_t from, size_t to);
INTERNAL struct stretch stretch_last(const struct log *log, size_t from, size_t to);

/* The place of its longest version. */
static inline struct log_place stretch_place(struct log_block *block, struct stretch stretch) {
    if (stretch.kind == RUN_TYPING)
        return step_place((struct version){block, stretch.to - 1}, NEW_SIDE);
    return step_place((struct version){block, stretch.from}, OLD_SIDE);
}

#endif
