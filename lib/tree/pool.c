#include "tree/pool.h"

#include "base/compiler.h"
#include "base/tuning.h"

/* Several huge pages, yet quick to copy. */
enum { CHUNK_BYTES = TUNED(8 << 20, 2048) };

void pool_init(struct pool *pool, size_t item_size) {
    *pool = (struct pool){.item_size = item_size,
                          .shift = highest_bit(max_size(CHUNK_BYTES / item_size, 2))};
}

static size_t chunk_items(const struct pool *pool) {
    return (size_t)1 << pool->shift;
}

static void drop_last_chunk(struct pool *pool, struct memory *memory) {
    const size_t last = (pool->capacity - 1) >> pool->shift;
    const size_t start = last << pool->shift;
    memory_give(memory, pool->chunks[last], pool->capacity - start, pool->item_size);
    pool->chunks[last] = NULL;
    pool->capacity = start;
}

void pool_free(struct pool *pool, struct memory *memory) {
    while (pool->capacity)
        drop_last_chunk(pool, memory);
    memory_give(memory, pool->chunks, pool->chunk_capacity, sizeof *pool->chunks);
    pool_init(pool, pool->item_size);
}

bool pool_grow(struct pool *pool, struct memory *memory, size_t wanted) {
    const size_t last = pool->capacity >> pool->shift;
    const size_t start = last << pool->shift;
    char **chunks =
        memory_grow(memory, pool->chunks, &pool->chunk_capacity, last + 1, sizeof *chunks);
    if (!chunks)
        return false;
    pool->chunks = chunks;
    const size_t items = min_size(wanted - start, chunk_items(pool));
    char *chunk =
        memory_resize(memory, chunks[last], pool->capacity - start, items, pool->item_size);
    if (!chunk)
        return false;
    chunks[last] = chunk;
    pool->capacity = start + items;
    return true;
}

bool pool_reserve(struct pool *pool, struct memory *memory, size_t more) {
    const size_t needed = pool->count + more;
    const size_t wanted = max_size(needed, pool->capacity + pool->capacity / 4);
    while (pool->capacity < needed)
        if (!pool_grow(pool, memory, wanted))
            return false;
    return true;
}

void pool_trim(struct pool *pool, struct memory *memory) {
    const size_t wanted = pool->count + pool->count / 4 + 1;
    if (pool->capacity < 2 * wanted)
        return;
    const size_t last = (wanted - 1) >> pool->shift;
    const size_t start = last << pool->shift;
    while (pool->capacity > start + chunk_items(pool))
        drop_last_chunk(pool, memory);
    char *chunk = memory_resize(memory, pool->chunks[last], pool->capacity - start, wanted - start,
                                pool->item_size);
    if (chunk) {
        pool->chunks[last] = chunk;
        pool->capacity = wanted;
    }
}
