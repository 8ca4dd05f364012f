/* Setting and clearing marks, to bring the trees in step with the cover. This is all that a
 * deletion or its undo costs the trees.
 *
 * A packed tree finds each key by a search. For many keys, a sweep is quicker. While one is under
 * way, a segment has marks that the cover does not account for, and no other task may run. */
#ifndef DYNSA_TEXT_INDEX_MARKS_H
#define DYNSA_TEXT_INDEX_MARKS_H

#include "text/index/segments.h"

struct marker {
    struct segments *segments;
    bool swept[2]; /* by `live`: there was a sweep, and no span has changed its state since */
    /* By `live`: keys changed by searches since the list of spans was last empty. */
    size_t searched[2];
    struct sweep sweep;
};

/* These are tasks, as segments.h defines them. */

/* The first unmarks the keys of a pending span, and the second marks those of a stale span. */
INTERNAL dynsa_status marks_clear(struct marker *marker);
INTERNAL dynsa_status marks_set(struct marker *marker);

#endif
