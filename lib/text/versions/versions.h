/* The undo tree: adding, finding and dropping versions. */
#ifndef DYNSA_TEXT_VERSIONS_VERSIONS_H
#define DYNSA_TEXT_VERSIONS_VERSIONS_H

#include "text/versions/deletions.h"

struct versions {
    struct memory *memory;
    struct deletions *deletions;
    struct version **slots; /* `count` of them from `first` on, by number; the first is the root */
    size_t first, count, capacity;
    struct version *current;
    dynsa_version next_number;
    size_t limit;   /* the most steps to keep */
    size_t garbage; /* bytes that only dropped steps used, since the last garbage collection */
    bool pinned;    /* a save reads them, so those that are dropped are not freed yet */
    struct version *dropped; /* a list of those, by `sibling` */
};

static inline struct version *versions_at(const struct versions *versions, size_t index) {
    ASSERT(index < versions->count);
    return versions->slots[versions->first + index];
}

/* The index of the first version with this number or a higher one. */
INTERNAL size_t versions_index(const struct versions *versions, dynsa_version number);

/* Null if there is none. */
INTERNAL struct version *versions_find(const struct versions *versions, dynsa_version number);

/* Allocates a version with room for its changes, or gives null. Up to two can be prepared at a
 * time, and adding them cannot fail. One that is not added must be discarded. */
INTERNAL struct version *versions_prepare(struct versions *versions, size_t change_count);
INTERNAL void versions_discard(struct versions *versions, struct version *version);

/* Makes it the child of the current version, and then current. */
INTERNAL void versions_add(struct versions *versions, struct version *version, struct rope *rope);

/* Adds a version of a saved text as a child of another, with a higher number than any before. The
 * caller gives it its rope, and chooses the current one. */
INTERNAL void versions_restore(struct versions *versions, struct version *version,
                               struct version *parent);

/* Drops the oldest versions, and their side branches, until there are at most so many steps. */
INTERNAL void versions_trim(struct versions *versions, size_t most);

static inline void versions_pin(struct versions *versions) {
    ASSERT(!versions->pinned);
    versions->pinned = true;
}

/* Frees those that were dropped since they were pinned. */
INTERNAL void versions_unpin(struct versions *versions);

/* Drops every version but the current one. They are not pinned. */
INTERNAL void versions_forget(struct versions *versions);
INTERNAL void versions_free(struct versions *versions);

/* The last version that is an ancestor of both, or one of them. */
INTERNAL const struct version *versions_fork(const struct version *a, const struct version *b);

#endif
