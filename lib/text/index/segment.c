#include "text/index/segment.h"

_Static_assert(KEY_BYTES > DYNSA_STRIDE_LIMIT, "a key has some bytes at every stride");
_Static_assert(offsetof(struct suffixes, tree) == 0, "segment_key_position casts a tree");

static uint32_t keys_of(uint32_t positions, uint32_t stride) {
    return (uint32_t)divide_up(positions, stride);
}

/* `source_index` gets some dozens of entries for each part: enough that gram_source seldom has to
 * step, and few enough to stay in the cache. */
static unsigned source_index_bits(uint32_t parts, uint32_t keys) {
    return highest_bit(keys / (parts + 1) / TUNED(64, 2) | TUNED(256, 8));
}

static size_t source_index_size(uint32_t parts, uint32_t keys) {
    return parts > 1 ? (keys >> source_index_bits(parts, keys)) + 1 : 0;
}

static size_t segment_bytes(uint32_t parts, uint32_t keys) {
    return sizeof(struct segment) + parts * sizeof(struct segment_part) +
           (parts + 1) * sizeof(struct source) + source_index_size(parts, keys) * sizeof(uint32_t);
}

static void fill_source_index(struct segment *segment) {
    struct grams *grams = &segment->packed.grams;
    uint32_t *source_index = (uint32_t *)(segment->sources + segment->part_count + 1);
    for (uint32_t i = 0, source = 0; i < source_index_size(segment->part_count, grams->count);
         i++) {
        while (source + 1 < segment->part_count &&
               segment->sources[source + 1].first <= i << grams->source_index_bits)
            source++;
        source_index[i] = source;
        grams->source_index = source_index;
    }
}

struct segment *segment_new(struct memory *memory, const struct extent *extents, uint32_t count,
                            uint32_t stride) {
    ASSERT(count > 0 && stride >= 1 && stride <= DYNSA_STRIDE_LIMIT);
    uint32_t keys = 0;
    for (uint32_t i = 0; i < count; i++)
        keys += keys_of(extents[i].to - extents[i].from, stride);
    struct segment *segment = memory_alloc(memory, 1, segment_bytes(count, keys));
    if (!segment)
        return NULL;
    *segment = (struct segment){.tree.packed = &segment->packed,
                                .stride = stride,
                                .part_count = count,
                                .parts = (struct segment_part *)(segment + 1)};
    link_init(&segment->link);
    segment->sources = (struct source *)(segment->parts + count);
    segment->sources[count] = (struct source){NULL, keys, NULL};
    for (uint32_t i = 0, first = 0; i < count; i++) {
        const struct extent extent = extents[i];
        ASSERT(extent.from % stride == 0 && extent.from < extent.to);
        ASSERT(extent.to + KEY_BYTES - 1 <= extent.string->base.length);
        segment->parts[i] =
            (struct segment_part){NULL, extent.string, segment, extent.from, extent.to, NULL};
        segment->sources[i] = (struct source){extent.string->base.bytes + extent.from + stride - 1,
                                              first, extent.string->base.checker};
        first += keys_of(extent.to - extent.from, stride);
    }
    segment->packed.grams = (struct grams){segment->sources,
                                           NULL,
                                           keys,
                                           stride,
                                           segment_depth(segment),
                                           source_index_bits(count, keys)};
    fill_source_index(segment);
    return segment;
}

void segment_free(struct memory *memory, struct segment *segment) {
    if (!segment)
        return;
    link_remove(&segment->link);
    histograms_free(&segment->histograms, memory);
    packed_close(&segment->packed, memory);
    memory_free(memory, segment, 1,
                segment_bytes(segment->part_count, segment->packed.grams.count));
}

dynsa_range segment_part_keys(const struct segment_part *part, uint32_t from, uint32_t to,
                              bool live) {
    ASSERT(part->from <= from && from <= to && to <= part->to);
    const struct segment *segment = part->segment;
    const uint32_t stride = segment->stride;
    const size_t first = (from - part->from + (live ? 0 : stride - 1)) / stride;
    const size_t end = (to - part->from + (live || to == part->to ? stride - 1 : 0)) / stride;
    return (dynsa_range){segment->sources[part - segment->parts].first + first, minus(end, first)};
}

void segment_set_live(struct segment *segment, dynsa_range keys, bool live) {
    ASSERT(keys.first + keys.count <= segment->packed.grams.count);
    struct packed *tree = &segment->packed;
    for (size_t done = 0; done < keys.count; done += SEARCHES_AT_ONCE) {
        const uint32_t first = (uint32_t)(keys.first + done);
        const size_t count = min_size(keys.count - done, SEARCHES_AT_ONCE);
        struct prefix_search searches[SEARCHES_AT_ONCE];
        for (uint32_t i = 0; i < count; i++)
            searches[i] = (struct prefix_search){
                segment->tree, {packed_gram(tree, first + i), tree->grams.length}, {0, 0}};
        tree_prefix_ranges(searches, count, ALL_KEYS);
        for (uint32_t i = 0; i < count; i++) {
            const uint32_t slot = packed_find(tree, searches[i].range, first + i);
            if (!searches[i].range.count || packed_key(tree, 0, slot) != first + i)
                checker_report_damage(tree->checker);
            else
                marks_change(&tree->marks, slot / 64, bit(slot % 64), live);
        }
    }
}
