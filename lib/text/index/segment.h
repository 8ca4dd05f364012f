/* A segment: one String B-tree of a text's index, and the strings that its keys stand for.
 *
 * The write buffer is a linked tree of whole suffixes. Any other is a packed tree over some parts
 * of strings. With a stride of s, the positions of a part come in groups of s, and only the last of
 * each group has a key. That key ends where the group's first position is last known to agree with
 * the text, so it serves the whole group. With a stride of 3 and a KEY_BYTES of 6:
 *
 *     positions   0 1 2|3 4 5|6 7 8|9 . .
 *     key 0           ^-------
 *     key 1                 ^-------
 *
 * The marks of a sparse segment only save work: a key is marked if no position of its group is
 * wanted, but one that is not marked proves nothing. */
#ifndef DYNSA_TEXT_INDEX_SEGMENT_H
#define DYNSA_TEXT_INDEX_SEGMENT_H

#include "sbtree/array/suffixes.h"
#include "text/index/indexed_string.h"

struct segment_part {
    struct segment_part *next; /* of its string; they follow one another from offset 0 */
    struct indexed_string *string;
    struct segment *segment;
    uint32_t from, to; /* `from` is a multiple of the stride */
    struct segment_part
        *successor; /* during a merge: its place in the new segment, if it has one */
};

/* It must not move. */
struct segment {
    struct link link;
    struct any_tree tree;
    uint32_t stride;
    uint32_t part_count;
    struct segment_part *parts; /* one for each source of the packed tree */
    struct source *sources;
    uint32_t dead_parts, dead_keys; /* of strings that have no reference left */
    uint64_t spent;                 /* keys sorted to make it, since the next bigger one was made */
    bool planned;                   /* the last save that was planned takes it */
    struct packed packed;
};

/* Some positions of a string. */
struct extent {
    struct indexed_string *string;
    uint32_t from, to;
};

/* A segment whose tree is not open yet, and whose parts are not in their strings. Null without
 * memory. */
struct segment *segment_new(struct memory *memory, const struct extent *extents, uint32_t count,
                            uint32_t stride);
void segment_free(struct memory *memory, struct segment *segment);

static inline struct segment *segment_in_list(struct link *link) {
    return (struct segment *)link;
}

static inline size_t segment_keys(const struct segment *segment, enum scope scope) {
    if (segment->tree.linked)
        return segment->tree.linked->size[scope];
    return segment->packed.grams.count - (scope == LIVE_KEYS ? segment->packed.marks.total : 0);
}

/* How many bytes of a key can be trusted. */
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
        const struct member *member = catalog_member(&array->catalog, key);
        return (struct string_position){member->owner, key - member->base};
    }
    const uint32_t source = gram_source(&segment->packed.grams, key);
    const struct segment_part *part = &segment->parts[source];
    return (struct string_position){
        part->string,
        part->from + (key - segment->sources[source].first + 1) * segment->stride - 1};
}

/* The part that has a position below the string's reach. Null in the write buffer. */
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

/* A segment has whole strings, or else one part of one. */
static inline bool segment_has_whole_strings(const struct segment *segment) {
    return segment->parts && !segment->parts->from &&
           segment->parts->to == segment->parts->string->starts;
}

/* The keys to unmark so that some positions of a part are found, or to mark once they are not
 * wanted. */
dynsa_range segment_part_keys(const struct segment_part *part, uint32_t from, uint32_t to,
                              bool live);

/* Marks or unmarks keys, each found by a search. */
void segment_set_live(struct segment *segment, dynsa_range keys, bool live);

#endif
