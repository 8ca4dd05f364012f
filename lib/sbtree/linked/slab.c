#include "sbtree/linked/slab.h"

#include "base/base.h"
#include "base/tuning.h"

/* Several huge pages, yet quick to copy. */
enum { CHUNK_BYTES = TUNED(8 << 20, 2048) };

void slab_init(struct slab *slab, size_t item_size) {
    *slab = (struct slab){.item_size = item_size,
                          .shift = highest_bit(max_size(CHUNK_BYTES / item_size, 2))};
}

static size_t chunk_items(const struct slab *slab) {
    return (size_t)1 << slab->shift;
}

static void drop_last_chunk(struct slab *slab, struct memory *memory) {
    const size_t last = (slab->capacity - 1) >> slab->shift;
    const size_t start = last << slab->shift;
    memory_free(memory, slab->chunks[last], slab->capacity - start, slab->item_size);
    slab->chunks[last] = NULL;
    slab->capacity = start;
}

void slab_free(struct slab *slab, struct memory *memory) {
    while (slab->capacity)
        drop_last_chunk(slab, memory);
    memory_free(memory, slab->chunks, slab->chunk_capacity, sizeof *slab->chunks);
    slab_init(slab, slab->item_size);
}

bool slab_grow(struct slab *slab, struct memory *memory, size_t wanted) {
    const size_t last = slab->capacity >> slab->shift;
    const size_t start = last << slab->shift;
    char **chunks =
        memory_grow(memory, slab->chunks, &slab->chunk_capacity, last + 1, sizeof *chunks);
    if (!chunks)
        return false;
    slab->chunks = chunks;
    const size_t items = min_size(wanted - start, chunk_items(slab));
    char *chunk =
        memory_resize(memory, chunks[last], slab->capacity - start, items, slab->item_size);
    if (!chunk)
        return false;
    chunks[last] = chunk;
    slab->capacity = start + items;
    return true;
}

bool slab_reserve(struct slab *slab, struct memory *memory, size_t more) {
    const size_t needed = slab->count + more;
    const size_t wanted = max_size(needed, slab->capacity + slab->capacity / 4);
    while (slab->capacity < needed)
        if (!slab_grow(slab, memory, wanted))
            return false;
    return true;
}

void slab_trim(struct slab *slab, struct memory *memory) {
    const size_t wanted = slab->count + slab->count / 4 + 1;
    if (slab->capacity < 2 * wanted)
        return;
    const size_t last = (wanted - 1) >> slab->shift;
    const size_t start = last << slab->shift;
    while (slab->capacity > start + chunk_items(slab))
        drop_last_chunk(slab, memory);
    char *chunk = memory_resize(memory, slab->chunks[last], slab->capacity - start, wanted - start,
                                slab->item_size);
    if (chunk) {
        slab->chunks[last] = chunk;
        slab->capacity = wanted;
    }
}
