/* The shards of a text, and getting strings into them and out again.
 *
 * They are the levels of a log-structured store. What was just typed goes into the common shard,
 * suffix by suffix. Long strings, or many short ones, are sorted in bulk into a packed shard, and
 * so are those of the common shard once it has grown. Packed shards are merged to keep them few.
 * New keys are not marked, so they enter the cover as a stale span. */
#ifndef DYNSA_TEXT_INDEX_SHARDS_H
#define DYNSA_TEXT_INDEX_SHARDS_H

#include "text/index/sorter.h"
#include "text/index/sweep.h"

enum {
    SHARD_WORTH = TUNED(8 << 10, 40), /* fewer keys go into the common shard */
    MOST_MERGED = TUNED(16, 4)
};

/* Queries see the old shards until the new one has their marks. */
struct merge {
    struct shard *olds[MOST_MERGED];
    uint32_t count;      /* 0 if none is under way */
    struct shard *whole; /* the new shard, once it is sorted */
    uint32_t old, word;  /* how far the marks are read */
    struct sweep sweep;  /* if they are many */
};

/* It must not move once initialised. */
struct shards {
    struct cover *cover;
    struct link all; /* those that queries see */
    size_t count;    /* besides the common one */
    struct shard common;
    struct suffixes array; /* the common shard's; each member's owner is its string */
    uint32_t stride;       /* 0 for the densest that fits */
    size_t batch;          /* about the most positions that are sorted together */
    struct staff staff;
    struct sorter *sorter; /* null if no build is under way */
    struct merge merge;
    unsigned setbacks;   /* builds in a row that met the memory limit */
    size_t room_refused; /* under the limit, when a string last starved */
    size_t lapsed;       /* strings; while there are any, the shards cannot answer for history */
    /* A string is in at most one of these. It is `parked` if it died while it was being sorted. */
    struct link to_insert, to_build, starved, dead, parked, to_remove;
};

/* shards.c */
void shards_init(struct shards *shards, struct cover *cover, const dynsa_options *options);

/* No string may have a reference left. */
void shards_free(struct shards *shards);

/* Seals a string, and queues it to be indexed unless it is. */
void shards_want(struct shards *shards, struct string *string);

/* Notes that the positions of a string below `reach` now have keys that queries see. */
void shards_extend(struct shards *shards, struct string *string, uint32_t reach);

/* Frees a dead string whose keys are gone. Its marks need never be set. */
void shards_free_string(struct shards *shards, struct string *string);

/* Ends a build, and frees the packed shards that fail a test. Their bridges go with them, and their
 * other strings wait to be sorted again. No sweep may be under way. */
void shards_discard(struct shards *shards, bool (*is_unfit)(const struct shard *shard));

/* Each chore does one short step. DYNSA_OK: it did. DYNSA_NOT_FOUND: it has none to do.
 * DYNSA_PENDING: it waits for workers. DYNSA_ERROR_LIMIT or DYNSA_ERROR_MEMORY: it could not. */
dynsa_status shards_retire(struct shards *shards);
dynsa_status shards_insert(struct shards *shards);
dynsa_status shards_flush(struct shards *shards);
dynsa_status shards_remove(struct shards *shards);

/* building.c */
dynsa_status shards_build(struct shards *shards);

/* Whether the memory limit lets so many keys be sorted now. */
bool shards_can_sort(const struct shards *shards, size_t keys);

/* Lets queries see a whole shard, whose keys become stale. False without memory. */
bool shards_adopt(struct shards *shards, struct shard *shard);

/* False without memory. */
bool shards_start_sorting(struct shards *shards, const struct extent *extents, uint32_t count,
                          uint32_t stride);

/* Ends a build or a merge, if one is under way. */
void shards_cancel(struct shards *shards);

/* merging.c: starts a merge that is due; and ends one that is sorted, with no other chore between.
 */
dynsa_status shards_merge(struct shards *shards);
dynsa_status shards_hand_over(struct shards *shards);

static inline struct string *string_in_queue(struct link *link) {
    return CONTAINER_OF(link, struct string, queue);
}

static inline void requeue(struct link *list, struct string *string) {
    link_remove(&string->queue);
    list_append(list, &string->queue);
}

/* Whether all its keys have KEY_BYTES bytes, as those of a packed tree must. */
static inline bool can_pack(const struct string *string) {
    return string->starts + KEY_BYTES - 1 <= string->length;
}

#endif
