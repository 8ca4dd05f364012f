#include "sbtree/linked/chunked_array.h"

#include "base/base.h"
#include "base/tuning.h"

/* A chunk spans several huge pages, and is still quick to copy when it grows. */
enum { CHUNK_BYTES = TUNED(8 << 20, 2048) };

void chunked_array_init(struct chunked_array *array, size_t item_size) {
    *array = (struct chunked_array){.item_size = item_size,
                                    .shift = highest_bit(max_size(CHUNK_BYTES / item_size, 2))};
}

static size_t chunk_items(const struct chunked_array *array) {
    return (size_t)1 << array->shift;
}

static void drop_last_chunk(struct chunked_array *array, struct memory *memory) {
    const size_t last = (array->capacity - 1) >> array->shift;
    const size_t start = last << array->shift;
    memory_free(memory, array->chunks[last], array->capacity - start, array->item_size);
    array->chunks[last] = NULL;
    array->capacity = start;
}

void chunked_array_free(struct chunked_array *array, struct memory *memory) {
    while (array->capacity)
        drop_last_chunk(array, memory);
    memory_free(memory, array->chunks, array->chunk_capacity, sizeof *array->chunks);
    chunked_array_init(array, array->item_size);
}

bool chunked_array_grow(struct chunked_array *array, struct memory *memory, size_t wanted) {
    const size_t last = array->capacity >> array->shift;
    const size_t start = last << array->shift;
    char **chunks =
        memory_grow(memory, array->chunks, &array->chunk_capacity, last + 1, sizeof *chunks);
    if (!chunks)
        return false;
    array->chunks = chunks;
    const size_t items = min_size(wanted - start, chunk_items(array));
    char *chunk =
        memory_resize(memory, chunks[last], array->capacity - start, items, array->item_size);
    if (!chunk)
        return false;
    chunks[last] = chunk;
    array->capacity = start + items;
    return true;
}

bool chunked_array_reserve(struct chunked_array *array, struct memory *memory, size_t more) {
    const size_t needed = array->count + more;
    const size_t wanted = max_size(needed, array->capacity + array->capacity / 4);
    while (array->capacity < needed)
        if (!chunked_array_grow(array, memory, wanted))
            return false;
    return true;
}

void chunked_array_trim(struct chunked_array *array, struct memory *memory) {
    const size_t wanted = array->count + array->count / 4 + 1;
    if (array->capacity < 2 * wanted)
        return;
    const size_t last = (wanted - 1) >> array->shift;
    const size_t start = last << array->shift;
    while (array->capacity > start + chunk_items(array))
        drop_last_chunk(array, memory);
    char *chunk = memory_resize(memory, array->chunks[last], array->capacity - start,
                                wanted - start, array->item_size);
    if (chunk) {
        array->chunks[last] = chunk;
        array->capacity = wanted;
    }
}
