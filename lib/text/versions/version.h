/* A version, and the step that leads to it from its parent. */
#ifndef DYNSA_TEXT_VERSIONS_VERSION_H
#define DYNSA_TEXT_VERSIONS_VERSION_H

#include "buffer/changes.h"
#include "buffer/rope.h"

struct version {
    dynsa_version number;
    int64_t time;
    struct rope *rope;
    struct version *parent;
    struct version *child, *sibling; /* its children, newest first */
    struct version *redo;            /* the child last visited */
    bool on_path;                    /* it is the current version, or an ancestor of it */

    /* The step; empty in the oldest version. */
    dynsa_change *changes;
    size_t change_count;
    struct deletion_record *record[2]; /* by side */
    struct link unrecorded; /* in the list of steps whose lost side has no complete record */
};

static inline struct changes step_changes(const struct version *step) {
    return (struct changes){.array = step->changes, .count = step->change_count};
}

/* The side of a step that is further from the current text. What that side has and the other lacks
 * is lost: the old side's deletions for a step that was made, and the new side's insertions for one
 * that was undone. */
static inline enum side step_lost_side(const struct version *step) {
    return step->on_path ? OLD_SIDE : NEW_SIDE;
}

static inline const struct version *step_end(const struct version *step, enum side side) {
    ASSERT(step->parent || side == NEW_SIDE);
    return side == OLD_SIDE ? step->parent : step;
}

#endif
