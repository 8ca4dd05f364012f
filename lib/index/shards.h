/* The suffix arrays of a text, and getting strings into them and out again.
 *
 * Short strings share the common array, and go in suffix by suffix. A long one is sorted in bulk
 * into an array of its own, which no other thread sees until it is whole. New suffixes are live,
 * so they enter the cover as a stale span. */
#ifndef DYNSA_INDEX_SHARDS_H
#define DYNSA_INDEX_SHARDS_H

#include "array/bulk.h"
#include "base/worker.h"
#include "index/cover.h"

struct shard {
    struct link link;
    struct suffixes array; /* each member's owner is its string */
};

struct build {
    struct string *string; /* null if no build is under way */
    struct bulk bulk;
    struct worker worker;
    bool threaded;
};

/* It must not move once initialised. */
struct shards {
    struct cover *cover;
    struct link all; /* those that queries see */
    struct shard common;
    size_t count; /* besides the common one */
    bool threads;
    struct build build;
    size_t room_refused; /* the free room under the limit with which a build last failed */
    /* A string is in at most one of these. */
    struct link to_insert, to_build, to_pay, dead, to_remove;
};

void shards_init(struct shards *shards, struct cover *cover, bool threads);

/* No string may have a reference left. */
void shards_free(struct shards *shards);

/* Seals a string, and queues it to be indexed and to have its promises paid. */
void shards_want(struct shards *shards, struct string *string);

/* Each of these does one short step. DYNSA_OK: it did. DYNSA_NOT_FOUND: it has none to do.
 * DYNSA_PENDING: it waits for the worker. DYNSA_ERROR_LIMIT or DYNSA_ERROR_MEMORY: it could not. */
dynsa_status shards_retire(struct shards *shards);
dynsa_status shards_insert(struct shards *shards);
dynsa_status shards_build(struct shards *shards);
dynsa_status shards_remove(struct shards *shards);

static inline struct string *string_in_queue(struct link *link) {
    return CONTAINER_OF(link, struct string, queue);
}

static inline const struct shard *shard_in_list(const struct link *link) {
    return (const struct shard *)link;
}

/* The string and offset of a key. */
static inline const struct string *shard_suffix(const struct shard *shard, uint32_t key,
                                                uint32_t *offset) {
    const struct member *member = catalog_member(&shard->array.catalog, key);
    *offset = key - member->base;
    return member->owner;
}

#endif
