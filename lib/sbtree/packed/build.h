/* Filling a packed tree: distribute its grams into buckets, sort each bucket into its leaves, and
 * then fill the inner levels. For one long source at stride 1, only every eighth gram is sorted so.
 * The order of the rest is induced from those (sort/induction.h), and merged into the leaves.
 *
 * The work comes in stages, and each stage in short steps on a few strands (see
 * base/system/pool.h). A step allocates nothing, and touches only the build and its tree, so a
 * pool's workers can run it. The owner's thread moves from stage to stage. */
#ifndef DYNSA_SBTREE_PACKED_BUILD_H
#define DYNSA_SBTREE_PACKED_BUILD_H

#include "sbtree/packed/packed.h"
#include "sbtree/sort/buckets.h"
#include "sbtree/sort/merger.h"

#include <stdatomic.h>

enum stage {
    BUILD_NOT_BEGUN,
    BUILD_COUNTING, /* only if induction suits the grams */
    BUILD_SAMPLING,
    BUILD_DISTRIBUTING,
    BUILD_MEASURING,
    BUILD_SORTING,
    BUILD_INDUCING, /* only with induction, and once for each pass */
    BUILD_MERGING,  /* only with induction, and once for each half */
    BUILD_FINISHING,
    BUILD_DONE
};

struct strand {
    struct radix radix;
    uint16_t *scratch; /* for distributing */
    struct merger *merger;
    enum { IDLE, GATHERING, ORDERING, WRITING } phase;
    uint32_t bucket;         /* or the part that it merges */
    uint32_t done, gathered; /* progress within the phase, and the bucket's grams so far */
    char apart[CACHE_LINE];  /* padding, so that two strands share no cache line */
};

/* Its address must not change once it is begun. */
struct build {
    struct memory *memory;
    struct packed *tree;
    enum stage stage;
    struct buckets buckets;
    struct induction *induction; /* null if all grams are sorted directly */
    enum half half;              /* that is being merged */
    /* Of each bucket, or each part that is merged: its first slot, and once it is written, the key
     * there. An empty one has the key NO_GRAM. */
    uint32_t *starts, *firsts;
    struct strand *strands;
    unsigned strand_count;
    atomic_uint next;     /* the chunk, bucket or part that no strand has taken yet */
    atomic_uint finished; /* how many of those are done */
    size_t cleared;       /* in the last stage: bytes of the marks that are zeroed */
    unsigned level;       /* in the last stage: the level that is being written */
};

/* About the most memory that a build holds at once, with its tree. Induction may take a tenth more,
 * and so is used only far from a limit. */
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
