#include "find/lookup.h"

void lookup_begin(struct lookup *lookup, enum scope scope, bool verify) {
    lookup->scope = scope;
    lookup->verify = verify;
    lookup->suffixes = lookup->shift = lookup->margin = lookup->count = 0;
}

bool lookup_add(struct lookup *lookup, const struct shard *shard, dynsa_range range) {
    if (!range.count)
        return true;
    /* A shard's ranges are added in a row. Those that touch the new one become part of it. */
    for (size_t i = lookup->count; i-- > 0 && lookup->ranks[i].shard == shard;) {
        const dynsa_range other = lookup->ranks[i].range;
        const size_t end = max_size(range.first + range.count, other.first + other.count);
        const size_t first = min_size(range.first, other.first);
        if (end - first > range.count + other.count)
            continue;
        range = (dynsa_range){first, end - first};
        lookup->suffixes -= other.count;
        lookup->ranks[i] = lookup->ranks[--lookup->count];
    }
    if (lookup->count == MOST_RANGES)
        return false;
    lookup->ranks[lookup->count++] = (struct ranks){shard, range};
    lookup->suffixes += range.count;
    return true;
}

bool lookup_bytes(struct lookup *lookup, const struct shards *shards, enum scope scope,
                  const dynsa_query *query, size_t shift, size_t length) {
    const struct symbols bytes = {query->bytes + shift, (uint32_t)length};
    lookup_begin(lookup, scope, length < query->length);
    lookup->shift = shift;
    lookup->margin = minus(length, CONTEXT);
    for (const struct link *link = shards->all.next; link != &shards->all;) {
        const struct shard *batch[SEARCHES_AT_ONCE];
        struct prefix_search searches[SEARCHES_AT_ONCE];
        size_t count = 0;
        for (; count < SEARCHES_AT_ONCE && link != &shards->all; link = link->next, count++) {
            batch[count] = shard_in_list(link);
            searches[count] =
                (struct prefix_search){{&batch[count]->array.tree, NULL}, bytes, {0, 0}};
        }
        tree_prefix_ranges(searches, count, scope);
        for (size_t i = 0; i < count; i++)
            if (!lookup_add(lookup, batch[i], searches[i].range))
                return false;
    }
    return true;
}
