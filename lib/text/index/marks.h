/* Paying debts by flipping marks. This is all that a deletion or its undo costs the trees.
 *
 * A packed tree finds a key by a search. For many keys a sweep is quicker. While one is under way,
 * a segment has marks that the cover does not account for, and no other task may run. */
#ifndef DYNSA_TEXT_INDEX_MARKS_H
#define DYNSA_TEXT_INDEX_MARKS_H

#include "text/index/segments.h"

struct marker {
    struct segments *segments;
    bool swept[2];      /* no debt of that kind was paid since, so another sweep would not help */
    size_t searched[2]; /* keys marked, and unmarked, since such debts were last all paid */
    struct sweep sweep;
};

/* Each of these does one short step, with the results that shards.h lists. */

/* These unmark the keys of a promise, and mark those of a stale span. */
dynsa_status marks_clear(struct marker *marker);
dynsa_status marks_set(struct marker *marker);

#endif
