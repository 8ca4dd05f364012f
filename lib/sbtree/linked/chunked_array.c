#include "sbtree/linked/chunked_array.h"

#include "base/base.h"
#include "base/tuning.h"

/* Several huge pages, yet quick to copy. */
enum { CHUNK_BYTES = TUNED(8 << 20, 2048) };

void chunked_array_init(struct chunked_array *nodes, size_t item_size) {
    *nodes = (struct chunked_array){.item_size = item_size,
                                    .shift = highest_bit(max_size(CHUNK_BYTES / item_size, 2))};
}

static size_t chunk_items(const struct chunked_array *nodes) {
    return (size_t)1 << nodes->shift;
}

static void drop_last_chunk(struct chunked_array *nodes, struct memory *memory) {
    const size_t last = (nodes->capacity - 1) >> nodes->shift;
    const size_t start = last << nodes->shift;
    memory_free(memory, nodes->chunks[last], nodes->capacity - start, nodes->item_size);
    nodes->chunks[last] = NULL;
    nodes->capacity = start;
}

void chunked_array_free(struct chunked_array *nodes, struct memory *memory) {
    while (nodes->capacity)
        drop_last_chunk(nodes, memory);
    memory_free(memory, nodes->chunks, nodes->chunk_capacity, sizeof *nodes->chunks);
    chunked_array_init(nodes, nodes->item_size);
}

bool chunked_array_grow(struct chunked_array *nodes, struct memory *memory, size_t wanted) {
    const size_t last = nodes->capacity >> nodes->shift;
    const size_t start = last << nodes->shift;
    char **chunks =
        memory_grow(memory, nodes->chunks, &nodes->chunk_capacity, last + 1, sizeof *chunks);
    if (!chunks)
        return false;
    nodes->chunks = chunks;
    const size_t items = min_size(wanted - start, chunk_items(nodes));
    char *chunk =
        memory_resize(memory, chunks[last], nodes->capacity - start, items, nodes->item_size);
    if (!chunk)
        return false;
    chunks[last] = chunk;
    nodes->capacity = start + items;
    return true;
}

bool chunked_array_reserve(struct chunked_array *nodes, struct memory *memory, size_t more) {
    const size_t needed = nodes->count + more;
    const size_t wanted = max_size(needed, nodes->capacity + nodes->capacity / 4);
    while (nodes->capacity < needed)
        if (!chunked_array_grow(nodes, memory, wanted))
            return false;
    return true;
}

void chunked_array_trim(struct chunked_array *nodes, struct memory *memory) {
    const size_t wanted = nodes->count + nodes->count / 4 + 1;
    if (nodes->capacity < 2 * wanted)
        return;
    const size_t last = (wanted - 1) >> nodes->shift;
    const size_t start = last << nodes->shift;
    while (nodes->capacity > start + chunk_items(nodes))
        drop_last_chunk(nodes, memory);
    char *chunk = memory_resize(memory, nodes->chunks[last], nodes->capacity - start,
                                wanted - start, nodes->item_size);
    if (chunk) {
        nodes->chunks[last] = chunk;
        nodes->capacity = wanted;
    }
}
