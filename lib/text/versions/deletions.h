/* Deletion records: what the steps remove or break, in a form that history search can look through
 * without reading the versions.
 *
 * An occurrence that a change breaks starts inside the change's range, or just before it. A long
 * run of such starts within one piece is recorded as an indexed range: the index has their
 * suffixes, marked or not, so a lookup among all keys finds them. The other starts are copied, with
 * the KEY_BYTES - 1 bytes after them, into edit contexts, which are scanned.
 *
 *     old version   ...kept text|a long removed paragraph . . . . . . .|kept text...
 *     starts            [context|       indexed range         |context ]
 *
 * A stretch of several steps has one edit context. The stretches that touch the current version are
 * deferred, since the next key or undo would lengthen them. */
#ifndef DYNSA_TEXT_VERSIONS_DELETIONS_H
#define DYNSA_TEXT_VERSIONS_DELETIONS_H

#include "text/index/segments.h"
#include "text/versions/stretch.h"
#include "text/versions/versions.h"

enum { BIN_BYTES = TUNED(16 << 10, 32) };

/* An indexed range never crosses a multiple of BIN_BYTES in its string, so that it is in one bin.
 */
struct indexed_range {
    struct link link; /* in its bin's list */
    struct indexed_range *next;
    const struct deletion_records *records;
    size_t step;
    struct piece piece; /* it holds a reference to the string */
    size_t position;    /* in the version */
};

/* The indexed ranges of one string, with a list for each BIN_BYTES of it. */
struct range_bins {
    size_t ranges;
    struct link bin[];
};

struct edit_context {
    size_t position;         /* in the version; for a stretch, in its longest one */
    uint16_t offset, length; /* of its bytes in the page */
    uint16_t starts;         /* how many of them an occurrence may start at */
    uint16_t before_change;  /* how many lie before the change */
    uint16_t step, steps;    /* in the block */
    uint8_t kind;            /* of the stretch; RUN_LISTED for one change */
};

struct context_page {
    struct context_page *next;
    struct edit_context *contexts;
    uint8_t *bytes;
    size_t count, capacity, used, room;
};

enum page_kind {
    CHANGE_CONTEXTS,   /* each of one change */
    REMOVED_STRETCHES, /* whose steps remove bytes from the lost side */
    ADDED_STRETCHES,   /* whose steps only add bytes to it, so that these need no scan */
    PAGE_KINDS
};

static inline enum page_kind page_kind_of_stretch(struct stretch stretch, enum side lost) {
    return (stretch.kind == RUN_TYPING) == (lost == NEW_SIDE) ? REMOVED_STRETCHES : ADDED_STRETCHES;
}

/* What the steps of one block lose on one side. The old side is recorded from the block's first
 * step on, and the new side from its last step back. */
struct deletion_records {
    struct log_block *block;
    enum side side;
    size_t
        reached; /* the old side's steps before this are recorded, or the new side's from it on */
    struct context_page *pages[PAGE_KINDS];
    struct indexed_range *ranges; /* last first */
};

/* See text/passages/excerpts.h. */
struct excerpts {
    /* One for each version that may have passages, the newest first. */
    struct excerpt {
        uint32_t end;   /* of its bytes */
        uint16_t index; /* in the block */
        bool is_copied; /* or else it has no bytes, and the version must be read */
    } * at;
    uint8_t *bytes;
    size_t count, capacity, used, room;
};

/* Does nothing with null. */
INTERNAL void excerpts_free(struct excerpts *excerpts, struct memory *memory);

struct deletions {
    struct memory *memory;
    struct link unrecorded, deferred, unexcerpted; /* blocks */
    /* How far the recording of one step has got: a change, and an offset in the version. */
    struct deletion_records *unfinished;
    size_t step, change, position;
    size_t owed_steps, context_count, indexed_bytes;
};

struct text_string;

INTERNAL void deletions_init(struct deletions *deletions, struct memory *memory);

/* The steps of a block whose lost sides have no record. Those before them have one of the old side,
 * and those after them one of the new side. */
INTERNAL struct range deletions_unrecorded(const struct log_block *block);

/* The steps that some records are complete for, and whose lost side they have. A search uses no
 * other. */
static inline struct range records_current_steps(const struct deletion_records *records) {
    const struct range unrecorded = deletions_unrecorded(records->block);
    if (records->side == OLD_SIDE)
        return (struct range){block_first_step(records->block), unrecorded.from};
    return (struct range){unrecorded.to, records->block->to};
}

/* Call these when a block's kept versions or its path have changed; when it has got a new step; and
 * when the current version has changed. */
INTERNAL void deletions_queue(struct deletions *deletions, struct log_block *block);
INTERNAL void deletions_note_added(struct deletions *deletions, struct log_block *block);
INTERNAL void deletions_end_deferring(struct deletions *deletions);

/* Call this when more of a block's steps are recorded. */
INTERNAL void deletions_count_owed(struct deletions *deletions, struct log_block *block);

/* Drops a block's records, and takes it out of the queue. */
INTERNAL void deletions_forget(struct deletions *deletions, struct log_block *block);

/* Drops the records of one block that has an indexed range in a string, and queues the block again.
 * `bin` is where to continue looking: 0 at first. */
INTERNAL void deletions_redo_one(struct deletions *deletions, const struct text_string *string,
                                 size_t *bin);

/* These add to some records. False if memory runs out. */

/* The piece must lie in one bin. */
INTERNAL bool deletions_add_indexed_range(struct deletions *deletions,
                                          struct deletion_records *records,
                                          struct indexed_range indexed);

/* Copies the context's bytes from the reader, and sets its offset. */
INTERNAL bool deletions_add_context(struct deletions *deletions, struct context_page **pages,
                                    struct edit_context context, struct reader *version);

/* Frees the spare room of a page that will not grow again, if memory allows it. Does nothing with
 * null. */
INTERNAL void context_page_fit(struct context_page *page, struct memory *memory);

/* record_maker.c */

/* The edit context of a stretch, whose longest version has this length. */
INTERNAL struct edit_context context_of_stretch(struct stretch stretch, size_t length);

/* The task that records queued steps. See text/index/segments.h for its results. */
INTERNAL dynsa_status deletions_record_some(const struct versions *versions,
                                            struct segments *segments);

#endif
