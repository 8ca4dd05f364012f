#include "index/index.h"

void index_init(struct index *index, const dynsa_options *options, size_t length) {
    *index = (struct index){.memory = memory_open(options->allocator), .cursor = NO_CURSOR};
    if (options->index_memory_limit)
        index->memory.limit = options->index_memory_limit;
    cover_init(&index->cover, &index->memory, length);
    shards_init(&index->shards, &index->cover, options);
    index->marker.shards = &index->shards;
}

void index_free(struct index *index) {
    sweep_end(&index->marker.sweep, &index->memory);
    string_release(index->bridge);
    cover_free(&index->cover);
    shards_free(&index->shards);
}
