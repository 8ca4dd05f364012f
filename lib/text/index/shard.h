/* A shard: one String B-tree of a text's index, and the strings that its keys stand for.
 *
 * The common shard is a linked tree of whole suffixes. Any other is a packed tree over some parts
 * of strings. With a stride of s, the positions of a part come in groups of s, and only the last of
 * each group has a key. That key ends where the group's first position is last known to agree with
 * the text, so it serves the whole group. With a stride of 3 and a KEY_BYTES of 6:
 *
 *     positions   0 1 2|3 4 5|6 7 8|9 . .
 *     key 0           ^-------
 *     key 1                 ^-------
 *
 * The marks of a sparse shard only save work: a key is marked if no position of its group is
 * wanted, but one that is not marked proves nothing. */
#ifndef DYNSA_TEXT_INDEX_SHARD_H
#define DYNSA_TEXT_INDEX_SHARD_H

#include "buffer/string.h"
#include "sbtree/array/suffixes.h"

struct part {
    struct part *next; /* of its string; they follow one another from offset 0 */
    struct string *string;
    struct shard *shard;
    uint32_t from, to; /* `from` is a multiple of the stride */
    struct part *heir; /* during a merge: its place in the new shard, if it has one */
};

/* It must not move. */
struct shard {
    struct link link;
    struct any_tree tree;
    uint32_t stride;
    uint32_t part_count;
    struct part *parts; /* one for each source of the packed tree */
    struct source *sources;
    uint32_t dead_parts, dead_keys; /* of strings that have no reference left */
    uint64_t spent;                 /* keys sorted to make it, since the next bigger one was made */
    bool planned;                   /* the last save that was planned takes it */
    struct packed packed;
};

/* Some positions of a string. */
struct extent {
    struct string *string;
    uint32_t from, to;
};

/* A shard whose tree is not open yet, and whose parts are not in their strings. Null without
 * memory. */
struct shard *shard_new(struct memory *memory, const struct extent *extents, uint32_t count,
                        uint32_t stride);
void shard_free(struct memory *memory, struct shard *shard);

static inline struct shard *shard_in_list(struct link *link) {
    return (struct shard *)link;
}

static inline size_t shard_keys(const struct shard *shard, enum scope scope) {
    if (shard->tree.linked)
        return shard->tree.linked->size[scope];
    return shard->packed.grams.count - (scope == LIVE_KEYS ? shard->packed.marks.total : 0);
}

/* How many bytes of a key can be trusted. */
static inline uint32_t shard_depth(const struct shard *shard) {
    return KEY_BYTES + 1 - shard->stride;
}

/* A position of a string. */
struct spot {
    const struct string *string;
    uint32_t offset;
};

/* Where a key starts. In the last group of a part, that may be past the part's end. */
static inline struct spot shard_spot(const struct shard *shard, uint32_t key) {
    if (shard->tree.linked) {
        const struct suffixes *array = (const struct suffixes *)shard->tree.linked;
        const struct member *member = catalog_member(&array->catalog, key);
        return (struct spot){member->owner, key - member->base};
    }
    const uint32_t source = gram_source(&shard->packed.grams, key);
    const struct part *part = &shard->parts[source];
    return (struct spot){part->string,
                         part->from + (key - shard->sources[source].first + 1) * shard->stride - 1};
}

/* The part that has a position below the string's reach. Null in the common shard. */
static inline struct part *part_at(const struct string *string, uint32_t offset) {
    struct part *part = string->parts;
    while (part && part->to <= offset)
        part = part->next;
    return part;
}

/* Whether each position of a string has a key. All its parts have one stride. */
static inline bool is_dense(const struct string *string) {
    return !string->parts || string->parts->shard->stride == 1;
}

/* A shard has whole strings, or else one part of one. */
static inline bool has_whole_strings(const struct shard *shard) {
    return shard->parts && !shard->parts->from && shard->parts->to == shard->parts->string->starts;
}

/* The keys to unmark so that some positions of a part are found, or to mark once they are not
 * wanted. */
dynsa_range part_keys(const struct part *part, uint32_t from, uint32_t to, bool live);

/* Marks or unmarks keys, each found by a search. */
void shard_set_live(struct shard *shard, dynsa_range keys, bool live);

#endif
