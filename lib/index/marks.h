/* Paying debts by flipping marks. This is all that a deletion or its undo costs the trees.
 *
 * A packed tree finds a key by a search. For many keys it is quicker to note them in a set, and
 * pass all leaves once: a sweep. While one is under way, a shard has marks that the cover does not
 * account for, and no other chore may run. */
#ifndef DYNSA_INDEX_MARKS_H
#define DYNSA_INDEX_MARKS_H

#include "index/shards.h"

struct sweep {
    struct shard *shard; /* null if none is under way */
    bool live;           /* it unmarks */
    enum { CLEARING, NOTING, PASSING } stage;
    uint32_t part, at; /* how far the stage has got: in bytes, positions of a part, or slots */
    struct key_set keys;
};

struct marker {
    struct shards *shards;
    bool swept[2];      /* no debt of that kind was paid since, so another sweep would not help */
    size_t searched[2]; /* keys marked, and unmarked, since such debts were last all paid */
    struct sweep sweep;
};

/* Each of these does one short step, with the results that shards.h lists. */

/* marks.c: unmarks the keys of a promise, and marks those of a stale span. */
dynsa_status marks_clear(struct marker *marker);
dynsa_status marks_set(struct marker *marker);

/* sweep.c */
dynsa_status sweep_step(struct sweep *sweep, struct cover *cover);

/* For all promises of a shard, or all its stale spans. False without memory. */
bool sweep_begin(struct sweep *sweep, struct memory *memory, struct shard *shard, bool live);
void sweep_end(struct sweep *sweep, struct memory *memory);

#endif
