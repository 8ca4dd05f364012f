/* From the keys of a lookup to the positions where occurrences may start. */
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
static bool has_key(struct string_position position) {
    return position.offset < position.string->indexed_end;
}

static const uint8_t *bytes_at(struct string_position position) {
    return string_bytes(&position.string->base, position.offset, KEY_BYTES);
}

static void prefetch_position(struct string_position position) {
    prefetch_past(position.string->base.bytes, position.offset);
}

/* Keeps the positions at which the string has the whole window, and not only the part that the key
 * shows. */
static size_t keep_matching(const struct lookup *lookup, struct keys keys,
                            struct string_position *positions, size_t count) {
    const struct symbols window = lookup->window;
    const bool seen = !keys.key_offset && window.length <= segment_depth(keys.segment);
    for (size_t i = 0; i < count; i++) {
        positions[i].offset -= keys.key_offset;
        if (!seen)
            prefetch_position(positions[i]);
    }
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (has_key(positions[i]) && (seen || common_prefix(bytes_at(positions[i]), window.data,
                                                            window.length) == window.length))
            positions[kept++] = positions[i];
    return kept;
}

/* Keeps those positions of each key's group that pass the scanner's filter. */
static size_t keep_passing(const struct lookup *lookup, uint32_t stride,
                           const struct string_position *lasts, size_t count,
                           struct string_position *positions) {
    struct filter spare;
    const struct filter *filter = query_filter(lookup->query, &spare);
    for (size_t i = 0; i < count; i++)
        prefetch_position(lasts[i]);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        for (uint32_t key_offset = 0; key_offset < stride; key_offset++) {
            const struct string_position position = {lasts[i].string, lasts[i].offset - key_offset};
            if (has_key(position) && start_passes(filter, bytes_at(position), OF_SETS))
                positions[kept++] = position;
        }
    return kept;
}

size_t lookup_read(const struct lookup *lookup, struct keys *keys,
                   struct string_position *positions) {
    const struct segment *segment = keys->segment;
    const bool any = keys->key_offset == ANY_KEY_OFFSET;
    uint32_t numbers[MOST_POSITIONS];
    struct string_position lasts[MOST_POSITIONS / 2];
    const size_t count =
        take_keys(lookup->scope, keys, numbers, MOST_POSITIONS / (any ? segment->stride : 1));
    for (size_t i = 0; i < count; i++)
        (any ? lasts : positions)[i] = segment_key_position(segment, numbers[i]);
    if (segment->stride == 1)
        return count;
    COUNT_STEPS(checked, count);
    return any ? keep_passing(lookup, segment->stride, lasts, count, positions)
               : keep_matching(lookup, *keys, positions, count);
}
