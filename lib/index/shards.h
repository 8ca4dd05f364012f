/* The shards of a text, and getting strings into them and out again.
 *
 * Short strings share the common shard, and go in suffix by suffix. A long one is sorted in bulk
 * into a shard of its own, or into several if memory is short. New keys are not marked, so they
 * enter the cover as a stale span. */
#ifndef DYNSA_INDEX_SHARDS_H
#define DYNSA_INDEX_SHARDS_H

#include "index/cover.h"
#include "index/sorter.h"

/* It must not move once initialised. */
struct shards {
    struct cover *cover;
    struct link all; /* those that queries see */
    size_t count;    /* besides the common one */
    struct shard common;
    struct suffixes array; /* the common shard's; each member's owner is its string */
    uint32_t stride;       /* 0 for the densest that fits */
    struct staff staff;
    struct sorter *sorter; /* null if no build is under way */
    unsigned setbacks;     /* builds in a row that met the memory limit */
    size_t room_refused;   /* under the limit, when a string last starved */
    /* A string is in at most one of these. */
    struct link to_insert, to_build, starved, dead, to_remove;
};

/* shards.c */
void shards_init(struct shards *shards, struct cover *cover, const dynsa_options *options);

/* No string may have a reference left. */
void shards_free(struct shards *shards);

/* Seals a string, and queues it to be indexed unless it is. */
void shards_want(struct shards *shards, struct string *string);

/* Notes that the positions of a string below `reach` now have keys that queries see. */
void shards_extend(struct shards *shards, struct string *string, uint32_t reach);

/* Each of these does one short step. DYNSA_OK: it did. DYNSA_NOT_FOUND: it has none to do.
 * DYNSA_PENDING: it waits for workers. DYNSA_ERROR_LIMIT or DYNSA_ERROR_MEMORY: it could not. */
dynsa_status shards_retire(struct shards *shards);
dynsa_status shards_insert(struct shards *shards);
dynsa_status shards_remove(struct shards *shards);

/* building.c */
dynsa_status shards_build(struct shards *shards);
void shards_cancel_build(struct shards *shards);

static inline struct string *string_in_queue(struct link *link) {
    return CONTAINER_OF(link, struct string, queue);
}

static inline void requeue(struct link *list, struct string *string) {
    link_remove(&string->queue);
    list_append(list, &string->queue);
}

#endif
