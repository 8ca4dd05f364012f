/* Building one segment's tree: on a pool's workers if there are any, and else in the caller's
 * steps. No query sees the segment until it is whole. */
#ifndef DYNSA_TEXT_INDEX_SORTER_H
#define DYNSA_TEXT_INDEX_SORTER_H

#include "base/system/pool.h"
#include "sbtree/packed/build.h"
#include "text/index/segment.h"

/* The threads that may sort and save for a text. */
struct workers {
    dynsa_pool *pool; /* if null, each build starts workers of its own */
    unsigned count;
};

struct sorter {
    struct segment *segment;
    struct build build;
    struct job job;
    dynsa_pool *pool;       /* null if the caller takes the steps */
    bool started;           /* the pool has the job */
    unsigned strands;       /* that the caller has yet to finish in this stage */
    uint32_t part, checked; /* how far stored strings are loaded, which comes before the sort */
    dynsa_pool own;
};

/* About the most memory that sorting so many keys holds at once. */
INTERNAL size_t sorter_bytes(struct workers workers, uint32_t keys);

/* Null if memory runs out. The caller still owns the segment. */
INTERNAL struct sorter *sorter_new(struct memory *memory, struct workers workers,
                                   struct segment *segment);

/* Cancels what is left of the work. */
INTERNAL void sorter_free(struct sorter *sorter);

/* Whether its workers were left behind by a fork. Then it can only be freed. */
static inline bool sorter_is_orphan(const struct sorter *sorter) {
    return sorter->started && pool_job_is_orphan(&sorter->job);
}

/* One short step. DYNSA_OK: it took one. DYNSA_PENDING: it waits for the workers. DYNSA_NOT_FOUND:
 * the tree is complete. After DYNSA_ERROR_MEMORY it can only be freed. */
INTERNAL dynsa_status sorter_step(struct sorter *sorter);

/* Waits until there is a step to take, or until a time of clock_steady. */
INTERNAL void sorter_wait(struct sorter *sorter, uint64_t deadline);

#endif
