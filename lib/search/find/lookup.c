#include "search/find/lookup.h"

void lookup_begin(struct lookup *lookup, const dynsa_query *query, enum scope scope, bool verify) {
    lookup->query = query;
    lookup->scope = scope;
    lookup->verify = verify;
    lookup->spread = 1;
    lookup->keys = lookup->sparse = lookup->likely = lookup->most = 0;
    lookup->shift = lookup->count = 0;
}

/* Keys that match the whole window are the best estimate of how many occurrences there are at each
 * key offset. Of the other keys of a walk, a few pass the filter and must be verified too. */
static size_t likely_positions(struct keys keys, size_t count) {
    enum { KEYS_FOR_ONE_PASSING = 16 };
    if (!keys.lacks_start)
        return count * keys.segment->stride;
    return keys.key_offset == ANY_KEY_OFFSET ? divide_up(count, KEYS_FOR_ONE_PASSING) : 0;
}

/* Adds a range's keys to the totals, or subtracts them. */
static void account_for(struct lookup *lookup, struct keys keys, bool in) {
    const size_t own = keys_count(keys, lookup->scope);
    const size_t count = in ? own : -own;
    const size_t stride = keys.segment->stride;
    lookup->keys += count;
    lookup->sparse += stride > 1 ? count : 0;
    lookup->likely += in ? likely_positions(keys, own) : -likely_positions(keys, own);
    lookup->most += keys.key_offset == ANY_KEY_OFFSET ? count * stride : count;
}

bool lookup_add(struct lookup *lookup, struct keys keys) {
    if (!keys.range.count)
        return true;
    for (size_t i = lookup->count; i-- > 0 && lookup->ranges[i].segment == keys.segment &&
                                   lookup->ranges[i].key_offset == keys.key_offset;) {
        const dynsa_range own = keys.range;
        const dynsa_range other = lookup->ranges[i].range;
        const size_t end = max_size(own.first + own.count, other.first + other.count);
        const size_t first = min_size(own.first, other.first);
        if (end - first > own.count + other.count)
            continue;
        keys.range = (dynsa_range){first, end - first};
        keys.lacks_start |= lookup->ranges[i].lacks_start;
        account_for(lookup, lookup->ranges[i], false);
        lookup->ranges[i] = lookup->ranges[--lookup->count];
    }
    if (lookup->count == MOST_RANGES)
        return false;
    lookup->ranges[lookup->count++] = keys;
    account_for(lookup, keys, true);
    return true;
}

/* Searches that tree_prefix_ranges does together. */
struct lookup_batch {
    size_t count;
    struct prefix_search searches[SEARCHES_AT_ONCE];
    struct keys keys[SEARCHES_AT_ONCE];
};

static bool run_batch(struct lookup *lookup, struct lookup_batch *batch) {
    tree_prefix_ranges(batch->searches, batch->count, lookup->scope);
    bool added = true;
    for (size_t i = 0; added && i < batch->count; i++) {
        batch->keys[i].range = batch->searches[i].range;
        added = lookup_add(lookup, batch->keys[i]);
    }
    batch->count = 0;
    return added;
}

bool lookup_bytes(struct lookup *lookup, const struct segments *segments, enum scope scope,
                  const dynsa_query *query, struct symbols window, size_t shift) {
    ASSERT(window.length > 0 && window.length <= KEY_BYTES);
    lookup_begin(lookup, query, scope, window.length < query->length);
    lookup->window = window;
    lookup->shift = shift;
    struct lookup_batch batch;
    batch.count = 0;
    for (struct link *link = segments->all.next; link != &segments->all; link = link->next) {
        const struct segment *segment = segment_in_list(link);
        for (uint32_t key_offset = 0; key_offset < segment->stride && segment_keys(segment, scope);
             key_offset++) {
            if (key_offset == window.length ||
                (batch.count == SEARCHES_AT_ONCE && !run_batch(lookup, &batch)))
                return false;
            struct symbols rest = symbols_from(DYNSA_SYMBOLS_8, window, key_offset);
            rest.length = min_u32(rest.length, segment_depth(segment));
            batch.keys[batch.count] = (struct keys){segment, {0, 0}, key_offset, key_offset > 0};
            batch.searches[batch.count++] = (struct prefix_search){segment->tree, rest, {0, 0}};
        }
    }
    return run_batch(lookup, &batch);
}

void lookup_note_crowding(struct lookup *lookup) {
    enum { SPREAD = TUNED(128, 6), SAMPLES = TUNED(64, 2) };
    for (const struct keys *keys = lookup->ranges; keys < lookup->ranges + lookup->count; keys++) {
        const struct packed *tree = keys->segment->tree.packed;
        const size_t apart = keys->range.count / SAMPLES;
        if (!tree || keys->segment->stride > 1 || apart < TUNED(16, 2))
            continue;
        size_t close = 0;
        for (size_t i = 0; i < SAMPLES; i++) {
            const uint32_t slot = (uint32_t)(keys->range.first + i * apart);
            close += packed_key(tree, 0, slot + 1) - packed_key(tree, 0, slot) < SPREAD / 2;
        }
        if (close > SAMPLES / 2) {
            lookup->spread = SPREAD;
            lookup->likely -= keys_count(*keys, lookup->scope) / (SAMPLES + 1) * close;
        }
    }
}
