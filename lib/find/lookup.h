/* What the suffix arrays know of a query: ranges of ranks that take in every occurrence that starts
 * at one of their suffixes. */
#ifndef DYNSA_FIND_LOOKUP_H
#define DYNSA_FIND_LOOKUP_H

#include "index/shards.h"
#include "query/query.h"

enum { MOST_RANGES = TUNED(256, 24) };

struct lookup {
    enum scope scope;
    size_t suffixes; /* in all ranges, which do not overlap */
    size_t shift;    /* how far into an occurrence its suffix starts */
    size_t margin;   /* by how much the bytes looked up were longer than CONTEXT */
    bool verify;     /* a suffix may not be an occurrence */
    size_t count;
    struct ranks {
        const struct shard *shard;
        dynsa_range range;
    } ranks[MOST_RANGES];
};

/* Each of these gives false if the ranges are too many. */

/* Looks up `length` bytes of an exact pattern, from `shift` on. */
bool lookup_bytes(struct lookup *lookup, const struct shards *shards, enum scope scope,
                  const dynsa_query *query, size_t shift, size_t length);

/* Walks the arrays with the spellings of a query with tokens, in at most `searches` searches. */
bool lookup_spellings(struct lookup *lookup, const struct shards *shards, enum scope scope,
                      const dynsa_query *query, size_t searches);

/* Calls a function with the string and offset of each suffix. */
typedef void suffix_visitor(void *context, const struct string *string, uint32_t offset);

SPECIALISED void lookup_visit(const struct lookup *lookup, suffix_visitor *visit, void *context) {
    uint32_t keys[TUNED(512, 4)];
    for (const struct ranks *ranks = lookup->ranks; ranks < lookup->ranks + lookup->count;
         ranks++) {
        for (size_t done = 0; done < ranks->range.count; done += COUNT_OF(keys)) {
            const dynsa_range batch = {ranks->range.first + done,
                                       min_size(ranks->range.count - done, COUNT_OF(keys))};
            tree_list(&ranks->shard->array.tree, batch, lookup->scope, keys);
            for (size_t i = 0; i < batch.count; i++) {
                uint32_t offset = 0;
                const struct string *string = shard_suffix(ranks->shard, keys[i], &offset);
                visit(context, string, offset);
            }
        }
    }
}

/* For the two lookups. */
void lookup_begin(struct lookup *lookup, enum scope scope, bool verify);
bool lookup_add(struct lookup *lookup, const struct shard *shard, dynsa_range range);

#endif
