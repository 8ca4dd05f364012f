#include "text/index/shard.h"

_Static_assert(KEY_BYTES > DYNSA_STRIDE_LIMIT, "a key has some bytes at every stride");
_Static_assert(offsetof(struct suffixes, tree) == 0, "shard_spot finds an array from its tree");

static uint32_t keys_of(uint32_t positions, uint32_t stride) {
    return (uint32_t)divide_up(positions, stride);
}

/* A few signs for each part keep the way from one short, and all of them in the cache. */
static unsigned source_index_bits(uint32_t parts, uint32_t keys) {
    return highest_bit(keys / (parts + 1) / TUNED(64, 2) | TUNED(256, 8));
}

static size_t source_index_size(uint32_t parts, uint32_t keys) {
    return parts > 1 ? (keys >> source_index_bits(parts, keys)) + 1 : 0;
}

static size_t shard_bytes(uint32_t parts, uint32_t keys) {
    return sizeof(struct shard) + parts * sizeof(struct part) +
           (parts + 1) * sizeof(struct source) + source_index_size(parts, keys) * sizeof(uint32_t);
}

static void fill_source_index(struct shard *shard) {
    struct grams *grams = &shard->packed.grams;
    uint32_t *source_index = (uint32_t *)(shard->sources + shard->part_count + 1);
    for (uint32_t i = 0, source = 0; i < source_index_size(shard->part_count, grams->count); i++) {
        while (source + 1 < shard->part_count &&
               shard->sources[source + 1].first <= i << grams->source_index_bits)
            source++;
        source_index[i] = source;
        grams->source_index = source_index;
    }
}

struct shard *shard_new(struct memory *memory, const struct extent *extents, uint32_t count,
                        uint32_t stride) {
    uint32_t keys = 0;
    for (uint32_t i = 0; i < count; i++)
        keys += keys_of(extents[i].to - extents[i].from, stride);
    struct shard *shard = memory_alloc(memory, 1, shard_bytes(count, keys));
    if (!shard)
        return NULL;
    *shard = (struct shard){.tree.packed = &shard->packed,
                            .stride = stride,
                            .part_count = count,
                            .parts = (struct part *)(shard + 1)};
    link_init(&shard->link);
    shard->sources = (struct source *)(shard->parts + count);
    shard->sources[count] = (struct source){NULL, keys, NULL};
    for (uint32_t i = 0, first = 0; i < count; i++) {
        const struct extent extent = extents[i];
        shard->parts[i] = (struct part){NULL, extent.string, shard, extent.from, extent.to, NULL};
        shard->sources[i] = (struct source){extent.string->bytes + extent.from + stride - 1, first,
                                            extent.string->checker};
        first += keys_of(extent.to - extent.from, stride);
    }
    shard->packed.grams = (struct grams){
        shard->sources, NULL, keys, stride, shard_depth(shard), source_index_bits(count, keys)};
    fill_source_index(shard);
    return shard;
}

void shard_free(struct memory *memory, struct shard *shard) {
    if (!shard)
        return;
    link_remove(&shard->link);
    packed_close(&shard->packed, memory);
    memory_free(memory, shard, 1, shard_bytes(shard->part_count, shard->packed.grams.count));
}

dynsa_range part_keys(const struct part *part, uint32_t from, uint32_t to, bool live) {
    const struct shard *shard = part->shard;
    const uint32_t stride = shard->stride;
    const size_t first = (from - part->from + (live ? 0 : stride - 1)) / stride;
    const size_t end = (to - part->from + (live || to == part->to ? stride - 1 : 0)) / stride;
    return (dynsa_range){shard->sources[part - shard->parts].first + first, minus(end, first)};
}

void shard_set_live(struct shard *shard, dynsa_range keys, bool live) {
    struct packed *tree = &shard->packed;
    for (size_t done = 0; done < keys.count; done += SEARCHES_AT_ONCE) {
        const uint32_t first = (uint32_t)(keys.first + done);
        const size_t count = min_size(keys.count - done, SEARCHES_AT_ONCE);
        struct prefix_search searches[SEARCHES_AT_ONCE];
        for (uint32_t i = 0; i < count; i++)
            searches[i] = (struct prefix_search){
                shard->tree, {packed_gram(tree, first + i), tree->grams.length}, {0, 0}};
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
