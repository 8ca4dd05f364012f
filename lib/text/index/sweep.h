/* Flipping many marks of a packed tree: note their keys in a set, and pass all leaves once. */
#ifndef DYNSA_TEXT_INDEX_SWEEP_H
#define DYNSA_TEXT_INDEX_SWEEP_H

#include "text/index/cover.h"
#include "text/index/segment.h"

/* A sweep passes this many slots in the time of one search. */
enum { SLOTS_PER_SEARCH = TUNED(128, 6) };

struct sweep {
    struct segment *segment; /* null if none is under way */
    bool live;               /* it unmarks */
    enum { CLEARING, NOTING, PASSING } stage;
    uint32_t part, at; /* how far the stage has got: in bytes, positions of a part, or slots */
    struct key_set keys;
};

/* For all promises of a segment, or all its stale spans. False without memory. */
bool sweep_begin(struct sweep *sweep, struct memory *memory, struct segment *segment, bool live);
void sweep_end(struct sweep *sweep, struct memory *memory);

/* DYNSA_OK after one short step, or DYNSA_NOT_FOUND if no sweep is under way. */
dynsa_status sweep_step(struct sweep *sweep, struct cover *cover);

#endif
