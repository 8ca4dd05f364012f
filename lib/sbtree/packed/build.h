/* Filling a packed tree: distribute its grams into buckets, sort each into its leaves, and sum up.
 *
 * The work comes in stages, and each stage in short steps on a few strands. A step allocates
 * nothing, and touches only the build and its tree, so a pool's workers can take it. The owner's
 * thread moves from stage to stage. */
#ifndef DYNSA_SBTREE_PACKED_BUILD_H
#define DYNSA_SBTREE_PACKED_BUILD_H

#include "sbtree/packed/packed.h"
#include "sbtree/sort/buckets.h"

#include <stdatomic.h>

enum stage {
    BUILD_NOT_BEGUN,
    BUILD_SAMPLING,
    BUILD_DISTRIBUTING,
    BUILD_MEASURING,
    BUILD_SORTING,
    BUILD_FINISHING,
    BUILD_DONE
};

struct strand {
    struct radix radix;
    uint16_t *scratch; /* for distributing */
    enum { IDLE, GATHERING, ORDERING, WRITING } phase;
    uint32_t bucket;
    uint32_t done, gathered; /* of the task, and of the bucket's grams */
    char apart[CACHE_LINE];  /* keeps other strands' fields off the lines of these */
};

/* It must not move once begun. */
struct build {
    struct memory *memory;
    struct packed *tree;
    enum stage stage;
    struct buckets buckets;
    uint32_t *starts; /* the first slot of each bucket; after sorting, `firsts` has the key there */
    uint32_t *firsts;
    struct strand *strands;
    unsigned strand_count;
    atomic_uint next;     /* the chunk or bucket that no strand has taken yet */
    atomic_uint finished; /* and how many are done */
    size_t cleared;       /* when finishing: bytes of the marks, */
    unsigned level;       /* and the row that is being written */
};

/* About the most memory that a build holds at once, with its tree. */
size_t build_bytes(uint32_t keys, unsigned workers);

/* The tree has its grams, and is not open yet. */
void build_begin(struct build *build, struct memory *memory, struct packed *tree, unsigned workers);

/* Enters the next stage, once no strand has a step left. After a failure it can only be ended. */
bool build_advance(struct build *build);

/* How many strands the stage has. */
unsigned build_strands(const struct build *build);

/* A step of a job, as base/system/pool.h has them. */
bool build_step(void *build, unsigned strand);

/* From 0 to 1. Strands may be running. */
double build_progress(const struct build *build);

/* Frees the working memory, but not the tree. */
void build_end(struct build *build);

#endif
