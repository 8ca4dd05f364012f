/* A text's index: the segments, and the cover that ties them to the text. */
#ifndef DYNSA_TEXT_INDEX_INDEX_H
#define DYNSA_TEXT_INDEX_INDEX_H

#include "buffer/rope.h"
#include "text/index/marks.h"

#define NO_CURSOR SIZE_MAX

/* It must not move once initialised. */
struct index {
    struct memory memory;
    struct cover cover;
    struct segments segments;
    struct marker marker;
    struct string_owner bridges;
    struct indexed_string *bridge; /* an open one, which gathers many seams */
    size_t cursor;                 /* where the last edit ended; a small gap there stays unpaid */
    atomic_bool damaged; /* in a mapped part; then no query uses it, until that is discarded */
    atomic_bool *alarm;  /* points to that, so that a reader can raise it */
    bool limited;
    bool settled; /* nothing worth paying is owed */
};

/* index.c */
/* `string_size` is as for string_states_owner. */
void index_init(struct index *index, const dynsa_options *options, size_t string_size);

/* Stops adding to the open bridge, if there is one, and does not have it indexed. */
void index_drop_bridge(struct index *index);

/* Call it when all ropes and versions are gone. */
void index_free(struct index *index);

static inline bool index_is_damaged(const struct index *index) {
    return atomic_load(&index->damaged);
}

/* Readers may say so. */
static inline void index_report_damage(const struct index *index) {
    atomic_store(index->alarm, true);
}

/* Zeroed at first. */
struct attempts {
    bool made, trusted; /* the last one could use the index */
};

/* Whether to answer a query now: once, and again by a scan if that has met damage. */
static inline bool index_attempt(const struct index *index, struct attempts *attempts) {
    const bool damaged = index_is_damaged(index);
    const bool due = !attempts->made || (attempts->trusted && damaged);
    *attempts = (struct attempts){true, !damaged};
    return due;
}

/* Discards the mapped segments of a damaged index. One step, with the results that shards.h
 * lists. */
dynsa_status index_repair(struct index *index);

/* promise.c: chooses a home or a bridge for the start of a gap. One short step, with the results
 * that shards.h lists. */
dynsa_status index_assign_gap(struct index *index, const struct rope *rope);

#endif
