/* A version, and its place in the log and in the undo tree.
 *
 * The steps of a block make versions with consecutive numbers, each the child of the one before.
 * So the undo tree is a tree of blocks:
 *
 *     0 - 1 - 2 - 3 - 4          block A
 *             |       `- 5 - 6   block B, since A was full
 *             `- 7 - 8           block C, since 7 starts a branch
 */
#ifndef DYNSA_TEXT_VERSIONS_VERSION_H
#define DYNSA_TEXT_VERSIONS_VERSION_H

#include "base/list.h"
#include "text/versions/log.h"

enum { SUMMARY_LEVELS = 5 };

/* A version, or the step that leads to it from its parent. With a null block, there is none. */
struct version {
    struct log_block *block;
    size_t index; /* of its step in the block */
};

struct log_block {
    struct log log;
    size_t serial;       /* one more than that of the block before it */
    uint64_t lost_start; /* the lost bytes of all blocks are numbered in their order */
    dynsa_version first; /* the number of its first step */

    /* The versions [from, to) are kept. Those before `path_end` are the current version or its
     * ancestors. Only the oldest version's block has a `from` above 0. */
    size_t from, path_end, to;
    struct version parent;             /* none for the oldest version's block, or if none is kept */
    struct log_block *child, *sibling; /* the blocks whose parents it has, newest first */
    struct log_block *redo, *other_redo; /* those of them that their parents last led to */

    _Atomic(struct summary *) summaries[SUMMARY_LEVELS]; /* see mapping.h */

    /* See deletions.h. */
    struct deletion_records *records[2]; /* by side */
    struct link unrecorded;
    size_t owed_steps;
    struct excerpts *excerpts;
    struct link unexcerpted;
};

static inline int64_t version_time(struct version version) {
    return version.block->log.times[version.index];
}

static inline dynsa_version version_number(struct version version) {
    return version.block ? version.block->first + version.index : DYNSA_NO_VERSION;
}

static inline bool version_equals(struct version a, struct version b) {
    return a.block == b.block && a.index == b.index;
}

static inline bool version_is_on_path(struct version version) {
    return version.index < version.block->path_end;
}

static inline struct version version_parent(struct version version) {
    ASSERT(version.index >= version.block->from);
    if (version.index == version.block->from)
        return version.block->parent;
    return (struct version){version.block, version.index - 1};
}

/* The first step of a block that leads from one kept version to another. */
static inline size_t block_first_step(const struct log_block *block) {
    return min_size(block->from + !block->parent.block, block->to);
}

/* The side of a step that is further from the current text. What that side has and the other lacks
 * is lost: the old side's deletions for a step that was made, and the new side's insertions for one
 * that was undone. */
static inline enum side step_lost_side(struct version step) {
    return version_is_on_path(step) ? OLD_SIDE : NEW_SIDE;
}

/* The text after so many steps of a run. It is valid until versions are dropped. */
struct log_place {
    const struct log_block *block;
    size_t run, done;
};

static inline const struct step_run *place_run(struct log_place place) {
    return &place.block->log.runs[place.run];
}

static inline size_t place_length(struct log_place place) {
    return run_length_at(place_run(place), place.done);
}

static inline bool place_equals(struct log_place a, struct log_place b) {
    return a.block == b.block && a.run == b.run && a.done == b.done;
}

/* The place before a step, or after it. */
static inline struct log_place step_place(struct version step, enum side side) {
    const size_t run = log_find_run(&step.block->log, step.index);
    return (struct log_place){step.block, run,
                              step.index - step.block->log.runs[run].first + (side == NEW_SIDE)};
}

static inline struct log_place version_place(struct version version) {
    return step_place(version, NEW_SIDE);
}

static inline struct changes step_changes(struct version step) {
    const struct log_place before = step_place(step, OLD_SIDE);
    return run_changes(place_run(before), before.done, before.done + 1);
}

#endif
