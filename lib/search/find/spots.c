/* From the keys of a lookup to the spots where occurrences may start. */
#include "base/steps.h"
#include "search/find/lookup.h"

static size_t take_keys(enum scope scope, struct keys *keys, uint32_t *out, size_t capacity) {
    const struct any_tree tree = keys->segment->tree;
    if (tree.packed)
        return packed_list(tree.packed, &keys->range, scope == LIVE_KEYS, out, capacity);
    const size_t count = min_size(keys->range.count, capacity);
    tree_list(tree.linked, (dynsa_range){keys->range.first, count}, scope, out);
    keys->range = (dynsa_range){keys->range.first + count, keys->range.count - count};
    return count;
}

/* Whether a position has a key, and so KEY_BYTES bytes that can be read. */
static bool has_key(struct string_position spot) {
    return spot.offset < spot.string->indexed_end;
}

static const uint8_t *bytes_at(struct string_position spot) {
    return string_bytes(spot.string, spot.offset, KEY_BYTES);
}

static void foresee(struct string_position spot) {
    prefetch_past(spot.string->bytes, spot.offset);
}

/* Keeps the spots that have the window's bytes before their key, and after it. */
static size_t sift_bytes(const struct lookup *lookup, struct keys keys,
                         struct string_position *spots, size_t count) {
    const struct symbols window = lookup->window;
    const bool seen = !keys.lead && window.length <= segment_depth(keys.segment);
    for (size_t i = 0; i < count; i++) {
        spots[i].offset -= keys.lead;
        if (!seen)
            foresee(spots[i]);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (has_key(spots[i]) && (seen || common_prefix(bytes_at(spots[i]), window.data,
                                                        window.length) == window.length))
            spots[kept++] = spots[i];
    return kept;
}

/* Keeps those positions of each key's group that pass the scanner's filter. */
static size_t sift_groups(const struct lookup *lookup, uint32_t stride,
                          const struct string_position *lasts, size_t count,
                          struct string_position *spots) {
    struct filter spare;
    const struct filter *filter = query_filter(lookup->query, &spare);
    for (size_t i = 0; i < count; i++)
        foresee(lasts[i]);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        for (uint32_t lead = 0; lead < stride; lead++) {
            const struct string_position spot = {lasts[i].string, lasts[i].offset - lead};
            if (has_key(spot) && start_passes(filter, bytes_at(spot), OF_SETS))
                spots[kept++] = spot;
        }
    return kept;
}

size_t lookup_read(const struct lookup *lookup, struct keys *keys, struct string_position *spots) {
    const struct segment *segment = keys->segment;
    const bool any = keys->lead == ANY_LEAD;
    uint32_t numbers[MOST_SPOTS];
    struct string_position lasts[MOST_SPOTS / 2];
    const size_t count =
        take_keys(lookup->scope, keys, numbers, MOST_SPOTS / (any ? segment->stride : 1));
    for (size_t i = 0; i < count; i++)
        (any ? lasts : spots)[i] = segment_key_position(segment, numbers[i]);
    if (segment->stride == 1)
        return count;
    COUNT_STEPS(sifted, count);
    return any ? sift_groups(lookup, segment->stride, lasts, count, spots)
               : sift_bytes(lookup, *keys, spots, count);
}
