#include "text/index/index.h"

void index_init(struct index *index, const dynsa_options *options, size_t string_size) {
    *index = (struct index){.memory = memory_open(options->allocator),
                            .cursor = NO_CURSOR,
                            .damage_flag = &index->damaged};
    if (options->index_memory_limit)
        index->memory.limit = options->index_memory_limit;
    cover_init(&index->cover, &index->memory);
    index->bridges = string_states_owner(&index->cover.strings, &index->memory, string_size);
    segments_init(&index->segments, &index->cover, options);
    index->marker.segments = &index->segments;
}

void index_drop_bridge(struct index *index) {
    if (index->bridge)
        string_release(&index->bridge->base);
    index->bridge = NULL;
}

void index_free(struct index *index) {
    sweep_end(&index->marker.sweep, &index->memory);
    index_drop_bridge(index);
    cover_free(&index->cover);
    segments_free(&index->segments);
}

static bool is_stored(const struct segment *segment) {
    return segment->packed.checker != NULL;
}

dynsa_status index_repair(struct index *index) {
    ASSERT(!index->marker.sweep.segment);
    if (!index_is_damaged(index))
        return DYNSA_NOT_FOUND;
    segments_discard(&index->segments, is_stored);
    atomic_store(&index->damaged, false);
    index->settled = false;
    return DYNSA_OK;
}
