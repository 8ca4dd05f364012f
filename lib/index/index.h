/* A text's index: the shards, and the cover that ties them to the text. */
#ifndef DYNSA_INDEX_INDEX_H
#define DYNSA_INDEX_INDEX_H

#include "index/marks.h"
#include "pieces/rope.h"

#define NO_CURSOR SIZE_MAX

/* It must not move once initialised. */
struct index {
    struct memory memory;
    struct cover cover;
    struct shards shards;
    struct marker marker;
    struct string *bridge; /* an open one, which gathers many seams */
    size_t cursor;         /* where the last edit ended; a small gap there stays unpaid */
    bool limited;
    bool settled; /* nothing worth paying is owed */
};

/* index.c */
void index_init(struct index *index, const dynsa_options *options, size_t length);

/* Call it when all ropes and versions are gone. */
void index_free(struct index *index);

/* promise.c: chooses a home or a bridge for the start of a gap. One short step, with the results
 * that shards.h lists. */
dynsa_status promise_gap(struct index *index, const struct rope *rope);

#endif
