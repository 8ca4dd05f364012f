/* The segments of a text, and getting strings into them and out again.
 *
 * They are the levels of a log-structured store. What was just typed goes into the write buffer,
 * suffix by suffix. Long strings, or many short ones, are sorted in bulk into a packed segment, and
 * so are those of the write buffer once it has grown. Packed segments are merged to keep them few.
 * New keys are not marked, so they enter the cover as a stale span. */
#ifndef DYNSA_TEXT_INDEX_SEGMENTS_H
#define DYNSA_TEXT_INDEX_SEGMENTS_H

#include "text/index/sorter.h"
#include "text/index/sweep.h"

enum {
    SEGMENT_WORTH = TUNED(8 << 10, 40), /* fewer keys go into the write buffer */
    MOST_MERGED = TUNED(16, 4)
};

/* Queries see the old segments until the new one has their marks. */
struct merge {
    struct segment *inputs[MOST_MERGED];
    uint32_t count;         /* 0 if none is under way */
    struct segment *output; /* the new segment, once it is sorted */
    uint32_t input, word;   /* how far the marks are read */
    struct sweep sweep;     /* if they are many */
};

/* It must not move once initialised. */
struct segments {
    struct cover *cover;
    struct link all; /* those that queries see */
    size_t count;    /* besides the common one */
    struct segment write_buffer;
    struct suffixes array; /* the write buffer's; each member's owner is its string */
    uint32_t stride;       /* 0 for the densest that fits */
    size_t batch;          /* about the most positions that are sorted together */
    struct workers workers;
    struct sorter *sorter; /* null if no build is under way */
    struct merge merge;
    unsigned failed_builds; /* builds in a row that met the memory limit */
    size_t room_refused;    /* under the limit, when a string last starved */
};

/* shards.c */
void segments_init(struct segments *segments, struct cover *cover, const dynsa_options *options);

/* No string may have a reference left. */
void segments_free(struct segments *segments);

/* Seals a string, and queues it to be indexed unless it is. */
void segments_request(struct segments *segments, struct indexed_string *string);

/* Frees a dead string whose keys are gone. Its marks need never be set. */
void segments_free_string(struct segments *segments, struct indexed_string *string);

/* Ends a build, and frees the packed segments that fail a test. Their bridges go with them, and
 * their other strings wait to be sorted again. No sweep may be under way. */
void segments_discard(struct segments *segments,
                      bool (*is_discarded)(const struct segment *segment));

/* Each task does one short step. DYNSA_OK: it did. DYNSA_NOT_FOUND: it has none to do.
 * DYNSA_PENDING: it waits for workers. DYNSA_ERROR_LIMIT or DYNSA_ERROR_MEMORY: it could not. */
dynsa_status segments_retire(struct segments *segments);
dynsa_status segments_insert(struct segments *segments);
dynsa_status segments_flush(struct segments *segments);
dynsa_status segments_remove(struct segments *segments);

/* building.c */
dynsa_status segments_build(struct segments *segments);

/* Whether the memory limit lets so many keys be sorted now. */
bool segments_can_sort(const struct segments *segments, size_t keys);

/* Lets queries see a whole segment, whose keys become stale. False without memory. */
bool segments_adopt(struct segments *segments, struct segment *segment);

/* False without memory. */
bool segments_start_sorting(struct segments *segments, const struct extent *extents, uint32_t count,
                            uint32_t stride);

/* Ends a build or a merge, if one is under way. */
void segments_cancel(struct segments *segments);

/* merging.c: starts a merge that is due; and ends one that is sorted, with no other task between.
 */
dynsa_status segments_merge(struct segments *segments);
dynsa_status segments_finish_merge(struct segments *segments);

/* The string that has been in a state for longest, or null. */
static inline struct indexed_string *segments_first_string(const struct segments *segments,
                                                           enum string_state state) {
    return string_states_first(&segments->cover->strings, state);
}

#endif
