/* A sweep changes many marks of a packed tree at once. It collects their keys in a bit set, and
 * then passes over all leaves. */
#ifndef DYNSA_TEXT_INDEX_SWEEP_H
#define DYNSA_TEXT_INDEX_SWEEP_H

#include "text/index/cover.h"
#include "text/index/segment.h"

/* A sweep passes this many slots in the time of one search. */
enum { SLOTS_PER_SEARCH = TUNED(128, 6) };

struct sweep {
    struct segment *segment; /* null if none is under way */
    bool live;               /* it unmarks; otherwise it marks */
    enum { CLEARING, NOTING, PASSING } stage;
    uint32_t part, at; /* progress in the stage: words zeroed, positions of `part`, or slots */
    struct key_set keys;
};

/* Starts to unmark all pending spans of a segment, or to mark all its stale spans. False if memory
 * runs out. */
INTERNAL bool sweep_begin(struct sweep *sweep, struct memory *memory, struct segment *segment,
                          bool live);
INTERNAL void sweep_end(struct sweep *sweep, struct memory *memory);

/* DYNSA_OK after one short step, or DYNSA_NOT_FOUND if no sweep is under way. */
INTERNAL dynsa_status sweep_step(struct sweep *sweep, struct cover *cover);

#endif
