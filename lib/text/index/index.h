/* A text's index: the segments, and the cover that ties them to the text. */
#ifndef DYNSA_TEXT_INDEX_INDEX_H
#define DYNSA_TEXT_INDEX_INDEX_H

#include "buffer/rope.h"
#include "text/index/marks.h"

#define NO_CURSOR SIZE_MAX

/* Its address must not change once it is initialised. */
struct index {
    struct memory memory;
    struct cover cover;
    struct segments segments;
    struct marker marker;
    struct string_owner bridges;
    struct indexed_string *bridge; /* the open bridge that seams are being copied to, or null */
    size_t cursor;       /* where the last edit ended; a short gap there is left for more typing */
    atomic_bool damaged; /* a stored segment is; queries then scan, until index_repair has run */
    atomic_bool *damage_flag; /* points to `damaged`, so that a const query can set it */
    bool limited;
    bool settled; /* dynsa_text_index has nothing left to do */
};

/* index.c */
/* `string_size` is as for string_states_owner. */
INTERNAL void index_init(struct index *index, const dynsa_options *options, size_t string_size);

/* Stops adding to the open bridge, if there is one, and does not have it indexed. */
INTERNAL void index_drop_bridge(struct index *index);

/* Frees the index, once all ropes and versions are gone. */
INTERNAL void index_free(struct index *index);

static inline bool index_is_damaged(const struct index *index) {
    return atomic_load(&index->damaged);
}

/* For a query that finds the index inconsistent. */
static inline void index_report_damage(const struct index *index) {
    atomic_store(index->damage_flag, true);
}

/* The state of a loop over index_attempt. It starts zeroed. */
struct attempts {
    bool made, trusted; /* the last attempt could use the index */
};

/* The condition of a loop that answers a query. It is true at first, and once more if that attempt
 * has met damage in the index. The second attempt then scans. */
static inline bool index_attempt(const struct index *index, struct attempts *attempts) {
    const bool damaged = index_is_damaged(index);
    const bool due = !attempts->made || (attempts->trusted && damaged);
    *attempts = (struct attempts){true, !damaged};
    return due;
}

/* Discards the stored segments of a damaged index. It is a task, as segments.h defines one. */
INTERNAL dynsa_status index_repair(struct index *index);

/* assigning.c: the task that chooses suffixes for the start of a gap. */
INTERNAL dynsa_status index_assign_gap(struct index *index, const struct rope *rope);

#endif
