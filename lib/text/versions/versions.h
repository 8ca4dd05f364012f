/* lib/text/versions: a text's history, in a few bytes for each step.
 *
 *     log.h, log_writer.h       the steps in the order of their commits, with what they removed
 *     version.h, tree.c         the undo tree, as a tree of the log's blocks
 *     versions.c, trimming.c    adding, finding and dropping versions
 *     mapping.h                 where the bytes of an old version are now
 *     version_reader.h          reading an old version
 *     ropes.c                   the rope of a version that the text goes to
 *     stretch.h, deletions.h    what history search looks through
 */
#ifndef DYNSA_TEXT_VERSIONS_VERSIONS_H
#define DYNSA_TEXT_VERSIONS_VERSIONS_H

#include "base/system/system.h"
#include "text/versions/log_writer.h"
#include "text/versions/version.h"

enum { RECENT_ROPES = TUNED(32, 2), KEPT_ROPES = RECENT_ROPES + 2 };

struct version_rope {
    dynsa_version number;
    struct rope *rope; /* retained */
};

/* Its address must not change once it is initialised. */
struct versions {
    struct memory *memory;
    struct deletions *deletions;
    struct log_writer writer;
    struct log_block **slots; /* `block_count` of them from `first_slot` on */
    size_t first_slot, block_count, capacity;

    struct version oldest, current, anchor;
    struct version_rope now; /* of the current version */
    struct rope *anchor_rope;
    /* Those of the versions that the text has last left, each in the slot of its number modulo
     * RECENT_ROPES. Unused ones have DYNSA_NO_VERSION. */
    struct version_rope recent[RECENT_ROPES];

    dynsa_version next_number;
    size_t count;      /* of the versions that are kept */
    size_t limit;      /* the most steps to keep */
    size_t revision;   /* rises when a version is added, dropped or gone to */
    size_t garbage;    /* bytes that only dropped steps used, since the last garbage collection */
    size_t summarized; /* the serial of the first block whose summaries idle work has not made */
    size_t tidied;     /* the least `block_count` since blocks with no version were joined */
    bool pinned;       /* a save reads the log, so what is dropped is not freed yet */

    /* Calls on a const text make summaries, and read a saved history. They hold this while they use
     * `memory`. It points to `own_lock`. */
    system_mutex *lock, own_lock;
};

static inline struct log_block *versions_block_at(const struct versions *versions, size_t index) {
    ASSERT(index < versions->block_count);
    return versions->slots[versions->first_slot + index];
}

static inline struct log_block *versions_last_block(const struct versions *versions) {
    return versions_block_at(versions, versions->block_count - 1);
}

/* Null if the log has no block with that serial. */
static inline struct log_block *versions_block(const struct versions *versions, size_t serial) {
    const size_t index = serial - versions_block_at(versions, 0)->serial;
    return index < versions->block_count ? versions_block_at(versions, index) : NULL;
}

/* versions.c */

/* Initialises the versions, with no block and no version. */
INTERNAL void versions_init(struct versions *versions, const struct string_owner *strings,
                            struct deletions *deletions, size_t limit);

/* Frees the log and the anchor, but not the current rope. */
INTERNAL void versions_clear(struct versions *versions);
INTERNAL void versions_free(struct versions *versions);

/* An empty block that is not in the log. Null if memory runs out. */
INTERNAL struct log_block *log_block_new(struct memory *memory, dynsa_version first);
INTERNAL void versions_free_block(struct versions *versions, struct log_block *block);

/* Adds an empty block to the log. Null if memory runs out. */
INTERNAL struct log_block *versions_add_block(struct versions *versions, dynsa_version first);

/* Rounds a time to milliseconds, which take less room in a file. */
INTERNAL int64_t versions_round_time(int64_t time);

/* Adds a child of the current version, or the first version, and makes it current. It retains the
 * rope. False if memory runs out. */
INTERNAL bool versions_add(struct versions *versions, struct changes changes, struct rope *rope,
                           int64_t time);

/* Ends the log with a move to a version, which has this rope. False if memory runs out. */
INTERNAL bool versions_anchor_at(struct versions *versions, struct version version,
                                 struct rope *rope);

/* The kept version with this number; the first from it on; and the last up to it. */
INTERNAL struct version versions_find(const struct versions *versions, dynsa_version number);
INTERNAL struct version versions_from(const struct versions *versions, dynsa_version number);
INTERNAL struct version versions_up_to(const struct versions *versions, dynsa_version number);

/* The kept versions with the next higher number and the next lower one. */
INTERNAL struct version versions_after(const struct versions *versions, struct version version);
INTERNAL struct version versions_before(const struct versions *versions, struct version version);

/* Whether the log has the first version and nothing else. */
static inline bool versions_are_bare(const struct versions *versions) {
    return versions->block_count == 1 && versions_last_block(versions)->log.run_count == 1 &&
           versions_last_block(versions)->log.step_count == 1;
}

/* tree.c */

/* Makes a block the one that its parent leads to. */
INTERNAL void tree_make_redo(struct log_block *block);

/* Puts a block into the tree, as the newest child of a version. */
INTERNAL void tree_attach(struct log_block *block, struct version parent);
INTERNAL void tree_detach(struct log_block *block);
INTERNAL bool tree_is_redo(const struct log_block *block);

/* The child that was last visited, or else the newest. */
INTERNAL struct version version_redo(struct version version);

/* Makes a version current, but leaves `now` as it is. */
INTERNAL void versions_set_current(struct versions *versions, struct version target);

/* Makes a version current, and takes over a reference to its rope. */
INTERNAL void versions_visit(struct versions *versions, struct version target, struct rope *rope);

/* Takes changes that lead away from one of their sides. Any status but DYNSA_OK ends the way. */
typedef dynsa_status way_visitor(void *context, struct changes changes, enum side from);

/* Shows the changes on the way from one version to another, those of a run as one. Gives the last
 * status of the visitor, or MEMORY. */
INTERNAL dynsa_status tree_visit_way(struct memory *scratch, struct version from, struct version to,
                                     way_visitor *visit, void *context);

/* Adds the net changes on the way from one version to another to a change set. Errors: MEMORY;
 * LIMIT if the way has more than about `most` changes. */
INTERNAL dynsa_status tree_add_changes(struct change_set *change_set, struct memory *memory,
                                       struct version from, struct version to, size_t most);

/* trimming.c */

static inline bool versions_exceed_limit(const struct versions *versions) {
    return versions->count - 1 > versions->limit;
}

/* Drops the oldest versions, and their side branches, until the limit holds. If it does not hold
 * yet, the anchor must be the current version. */
INTERNAL void versions_trim(struct versions *versions);

/* Starts the log anew, with one version that has this number, time and rope. It is not pinned.
 * False if memory runs out; then nothing has changed. */
INTERNAL bool versions_restart(struct versions *versions, struct version_rope only, int64_t time);

/* ropes.c */

/* Gives a reference to a version's rope. `changes` lie between it and the current version, which is
 * on their side `from`. False if memory runs out. */
INTERNAL bool versions_make_rope(struct versions *versions, struct version target,
                                 struct changes changes, enum side from, struct rope **out);

/* Sets `now`, and keeps the rope that it had among the recent ones. Takes over the reference. */
INTERNAL void versions_set_rope(struct versions *versions, struct version_rope now);

/* Gives the current version a rope of equal bytes; or of any, if the versions are bare. */
INTERNAL void versions_renew_rope(struct versions *versions, struct rope *rope);

/* Releases the recent ropes of the versions from `first` to `last`. */
INTERNAL void versions_drop_recent(struct versions *versions, dynsa_version first,
                                   dynsa_version last);

/* One of the ropes that the versions retain, by an index below KEPT_ROPES. It may be null. */
INTERNAL struct rope *versions_kept_rope(const struct versions *versions, size_t index);

#endif
