/* The segments of a text, and getting strings into them and out again.
 *
 * They work like those of a log-structured merge tree. What was just typed goes into the write
 * buffer, suffix by suffix. Long strings, or many short ones, are sorted in bulk into a packed
 * segment, and so are those of the write buffer once it has grown. Packed segments are merged to
 * keep them few. New keys are not marked, so they enter the cover as a stale span. */
#ifndef DYNSA_TEXT_INDEX_SEGMENTS_H
#define DYNSA_TEXT_INDEX_SEGMENTS_H

#include "text/index/sorter.h"
#include "text/index/sweep.h"

enum {
    SEGMENT_WORTH = TUNED(8 << 10, 40), /* fewer keys go into the write buffer */
    MOST_MERGED = TUNED(16, 4)
};

/* A merge that is under way. Queries see its inputs until the output has their marks. */
struct merge {
    struct segment *inputs[MOST_MERGED];
    uint32_t count;         /* 0 if none is under way */
    struct segment *output; /* the new segment, once it is sorted */
    uint32_t input, word;   /* how far the inputs' marks have been copied */
    struct sweep sweep;     /* used if the marks are many */
};

/* Its address must not change once it is initialised. */
struct segments {
    struct cover *cover;
    struct link all; /* those that queries see */
    size_t count;    /* how many are packed */
    struct segment write_buffer;
    struct suffixes array; /* the write buffer's; each member's owner is its string */
    uint32_t stride;       /* 0 for the densest that fits */
    size_t batch;          /* about the most positions that are sorted together */
    struct workers workers;
    struct sorter *sorter; /* null if no build is under way */
    struct merge merge;
    unsigned failed_builds; /* builds in a row that met the memory limit */
    size_t room_refused;    /* the room under the limit when a string last became OVER_LIMIT */
};

/* segments.c */
INTERNAL void segments_init(struct segments *segments, struct cover *cover,
                            const dynsa_options *options);

/* No string may have a reference left. */
INTERNAL void segments_free(struct segments *segments);

/* Seals a string, and queues it to be indexed unless it is. */
INTERNAL void segments_request(struct segments *segments, struct indexed_string *string);

/* Frees an unreferenced string whose keys are gone, with its stale spans. */
INTERNAL void segments_free_string(struct segments *segments, struct indexed_string *string);

/* Cancels any build, and frees the packed segments that a test chooses. Their bridges go with them,
 * and their other strings wait to be sorted again. No sweep may be under way. */
INTERNAL void segments_discard(struct segments *segments,
                               bool (*is_discarded)(const struct segment *segment));

/* A task is a function that does one short step of idle work. It gives DYNSA_OK if it did,
 * DYNSA_NOT_FOUND if it has nothing to do, DYNSA_PENDING if it waits for workers, and
 * DYNSA_ERROR_LIMIT or DYNSA_ERROR_MEMORY if it could not.
 *
 * These tasks take an UNREFERENCED string to its next state; insert suffixes into the write buffer;
 * empty a full write buffer, so that its strings are sorted; and remove suffixes from it. */
INTERNAL dynsa_status segments_retire(struct segments *segments);
INTERNAL dynsa_status segments_insert(struct segments *segments);
INTERNAL dynsa_status segments_flush(struct segments *segments);
INTERNAL dynsa_status segments_remove(struct segments *segments);

/* building.c: the task that starts a build, or continues one. */
INTERNAL dynsa_status segments_build(struct segments *segments);

/* The task that makes the histograms of sparse segments, where the memory limit has room. */
INTERNAL dynsa_status segments_make_histograms(struct segments *segments);

/* The memory that is left under the limit, less what is kept for edits. */
INTERNAL size_t segments_room(const struct segments *segments);

/* Whether the memory limit lets so many keys be sorted now. */
INTERNAL bool segments_can_sort(const struct segments *segments, size_t keys);

/* Lets queries see a complete segment. Its keys enter the cover as stale spans. False if memory
 * runs out. */
INTERNAL bool segments_adopt(struct segments *segments, struct segment *segment);

/* Starts a build of a new segment. False if memory runs out. */
INTERNAL bool segments_start_sorting(struct segments *segments, const struct extent *extents,
                                     uint32_t count, uint32_t stride);

/* Ends a build or a merge, if one is under way. */
INTERNAL void segments_cancel(struct segments *segments);

/* merging.c: two tasks. The first starts a merge that is due. The second copies the marks to a
 * merge's sorted output and puts it in place; no task of lower priority may run until it has
 * finished. */
INTERNAL dynsa_status segments_merge(struct segments *segments);
INTERNAL dynsa_status segments_finish_merge(struct segments *segments);

/* The string that has been in a state for longest, or null. */
static inline struct indexed_string *segments_first_string(const struct segments *segments,
                                                           enum string_state state) {
    return string_states_first(&segments->cover->strings, state);
}

/* Whether nearly all its keys are marked, so that only history uses it. */
INTERNAL bool segment_is_cold(const struct segment *segment);

#endif
