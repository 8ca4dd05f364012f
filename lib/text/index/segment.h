/* A segment: one String B-tree of a text's index, and the strings that its keys stand for.
 *
 * The write buffer is a linked tree of whole suffixes. Any other segment is a packed tree over
 * parts of strings. With a stride of 1 it is dense: each position has a key. With a stride of s it
 * is sparse: the positions come in groups of s, and only the last of each group has a key. That key
 * ends KEY_BYTES after the group's first position, so it is valid whenever any position of the
 * group is covered. With a stride of 3 and a KEY_BYTES of 6:
 *
 *     positions   0 1 2|3 4 5|6 7 8|9 . .
 *     key 0           ^-------
 *     key 1                 ^-------
 *
 * In a sparse segment, marks only save work. A marked key has no live position in its group. An
 * unmarked one may have none either, so queries check each position in the cover. */
#ifndef DYNSA_TEXT_INDEX_SEGMENT_H
#define DYNSA_TEXT_INDEX_SEGMENT_H

#include "sbtree/array/suffixes.h"
#include "sbtree/packed/histograms.h"
#include "text/index/indexed_string.h"

struct segment_part {
    struct segment_part *next; /* the next part of its string; they are consecutive from offset 0 */
    struct indexed_string *string;
    struct segment *segment;
    uint32_t from, to; /* `from` is a multiple of the stride */
    /* During a merge: its part in the new segment, or null if it is left out. */
    struct segment_part *successor;
};

/* Its address must not change. */
struct segment {
    struct link link;
    struct any_tree tree;
    uint32_t stride;
    uint32_t part_count;
    struct segment_part *parts; /* one for each source of the packed tree */
    struct source *sources;
    uint32_t dead_parts, dead_keys; /* of strings that have no reference left */
    uint64_t spent; /* keys sorted for it and its inputs, since a bigger segment was last made */
    bool planned;   /* the last save that was planned includes it */
    bool histograms_planned; /* that save includes its histograms */
    struct packed packed;
    struct histograms histograms;
};

/* Some positions of a string. */
struct extent {
    struct indexed_string *string;
    uint32_t from, to;
};

/* Allocates a segment for some extents. Its tree is not open yet, and its strings do not point to
 * its parts. Null if memory runs out. */
INTERNAL struct segment *segment_new(struct memory *memory, const struct extent *extents,
                                     uint32_t count, uint32_t stride);
INTERNAL void segment_free(struct memory *memory, struct segment *segment);

static inline struct segment *segment_in_list(struct link *link) {
    return (struct segment *)link;
}

static inline size_t segment_keys(const struct segment *segment, enum scope scope) {
    if (segment->tree.linked)
        return segment->tree.linked->size[scope];
    return segment->packed.grams.count - (scope == LIVE_KEYS ? segment->packed.marks.total : 0);
}

/* How many bytes of a key are known to agree with the text. */
static inline uint32_t segment_depth(const struct segment *segment) {
    return KEY_BYTES + 1 - segment->stride;
}

/* A position of a string. */
struct string_position {
    const struct indexed_string *string;
    uint32_t offset;
};

/* Where a key starts. In the last group of a part, that may be past the part's end. */
static inline struct string_position segment_key_position(const struct segment *segment,
                                                          uint32_t key) {
    if (segment->tree.linked) {
        const struct suffixes *array = (const struct suffixes *)segment->tree.linked;
        const struct member *member = members_at_key(&array->members, key);
        return (struct string_position){member->owner, key - member->base};
    }
    const uint32_t source = gram_source(&segment->packed.grams, key);
    const struct segment_part *part = &segment->parts[source];
    return (struct string_position){
        part->string,
        part->from + (key - segment->sources[source].first + 1) * segment->stride - 1};
}

/* The part that has a position below the string's `indexed_end`. Null if the string is in the write
 * buffer. */
static inline struct segment_part *segment_part_at(const struct indexed_string *string,
                                                   uint32_t offset) {
    struct segment_part *part = string->parts;
    while (part && part->to <= offset)
        part = part->next;
    return part;
}

/* Whether each position of a string has a key. All its parts have one stride. */
static inline bool string_is_dense(const struct indexed_string *string) {
    return !string->parts || string->parts->segment->stride == 1;
}

/* False for a segment that has only a part of one string, which cannot be merged. */
static inline bool segment_has_whole_strings(const struct segment *segment) {
    return segment->parts && !segment->parts->from &&
           segment->parts->to == segment->parts->string->starts;
}

/* With `live`, the keys to unmark so that the positions [from, to) of a part are found. Otherwise
 * the keys to mark: those whose whole group lies in that range. */
INTERNAL dynsa_range segment_part_keys(const struct segment_part *part, uint32_t from, uint32_t to,
                                       bool live);

/* Marks or unmarks keys, each found by a search. */
INTERNAL void segment_set_live(struct segment *segment, dynsa_range keys, bool live);

#endif
