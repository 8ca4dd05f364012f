/* Where the bytes of an old version are now: in the anchor, or among the log's lost bytes.
 *
 * A range of the version starts as one part, and is passed through the rest of the log. Each patch
 * shifts the parts after it, and cuts out what it removes:
 *
 *     version 4        |text 0-9                          |
 *     remove 3-5       |text 0-3  |lost 0-2|text 3-7      |
 *     insert 2 at 0    |text 2-5  |lost 0-2|text 5-9      |
 *
 * A summary holds the parts of the whole text from before some blocks to after them, so that they
 * are passed in one binary search. Level 0 has one for each block, and each higher level one for
 * several of the level below. A summary is made by idle work, or by the first call that needs it.
 */
#ifndef DYNSA_TEXT_VERSIONS_MAPPING_H
#define DYNSA_TEXT_VERSIONS_MAPPING_H

#include "text/versions/versions.h"

/* A part's source is an offset in a text; or with this bit, one in the log's lost bytes. */
#define LOST_BYTES (UINT64_C(1) << 63)

/* A part starts where the one before it ends. The parts that are not lost are in text order. */
struct mapped_part {
    size_t end;
    uint64_t source_end;
};

struct mapped_parts {
    struct mapped_part *at;
    size_t count, capacity;
};

/* Start with `memory` set, and all else zero. */
struct mapping {
    struct memory *memory;
    size_t start; /* of the first part */
    struct mapped_parts parts, spare, patched;
    size_t low, high; /* a range of the text that has the sources of all parts that are not lost */
    uint64_t shift;   /* that is still to be added to those sources */
    bool failed;      /* for lack of memory */
};

/* Maps a range, which is not empty, of the text at a place. False if memory runs out. */
INTERNAL bool mapping_find(struct mapping *mapping, const struct versions *versions,
                           struct log_place place, size_t from, size_t to);
INTERNAL void mapping_free(struct mapping *mapping);

/* The part that holds an offset. */
INTERNAL const struct mapped_part *mapped_part_at(const struct mapped_part *parts, size_t count,
                                                  uint64_t offset);

/* The task that makes summaries. See text/index/segments.h for its results. */
INTERNAL dynsa_status summaries_make_some(struct versions *versions);
INTERNAL void summaries_free(struct log_block *block, struct memory *memory);

#endif
