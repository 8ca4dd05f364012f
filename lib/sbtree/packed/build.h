/* Filling a packed tree: distribute its grams into buckets, sort each bucket into its leaves, and
 * then fill the inner levels.
 *
 * The work comes in stages, and each stage in short steps on a few strands (see
 * base/system/pool.h). A step allocates nothing, and touches only the build and its tree, so a
 * pool's workers can run it. The owner's thread moves from stage to stage. */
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
    uint32_t done, gathered; /* progress within the phase, and the bucket's grams so far */
    char apart[CACHE_LINE];  /* padding, so that two strands share no cache line */
};

/* Its address must not change once it is begun. */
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
    atomic_uint finished; /* how many chunks or buckets are done */
    size_t cleared;       /* in the last stage: bytes of the marks that are zeroed */
    unsigned level;       /* in the last stage: the level that is being written */
};

/* About the most memory that a build holds at once, with its tree. */
INTERNAL size_t build_bytes(uint32_t keys, unsigned workers);

/* `tree->grams` is set, and the rest of the tree is zeroed. */
INTERNAL void build_begin(struct build *build, struct memory *memory, struct packed *tree,
                          unsigned workers);

/* Enters the next stage, once no strand has a step left. False if memory runs out; then call
 * build_end. */
INTERNAL bool build_advance(struct build *build);

/* How many strands the stage has. */
INTERNAL unsigned build_strands(const struct build *build);

/* Runs one step, as the `step` of a struct job. False when the strand has none left in this
 * stage. */
INTERNAL bool build_step(void *build, unsigned strand);

/* From 0 to 1. Strands may be running. */
INTERNAL double build_progress(const struct build *build);

/* Frees the working memory, but not the tree. */
INTERNAL void build_end(struct build *build);

#endif
