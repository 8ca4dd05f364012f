#include "base/memory.h"

#include "base/system/system.h"

#include <string.h>

static void *default_allocate(void *context, size_t size) {
    (void)context;
    return system_allocate(size);
}

static void default_release(void *context, void *block, size_t size) {
    (void)context;
    system_release(block, size);
}

dynsa_allocator memory_default_allocator(void) {
    return (dynsa_allocator){default_allocate, default_release, NULL};
}

/* Never 0, so that null always means failure; SIZE_MAX on overflow. */
static size_t block_size(size_t count, size_t size) {
    size_t bytes = 0;
    return __builtin_mul_overflow(count, size, &bytes) ? SIZE_MAX : max_size(bytes, 1);
}

void *memory_alloc(struct memory *memory, size_t count, size_t size) {
    ASSERT(memory->used <= memory->limit);
    const size_t bytes = block_size(count, size);
    const bool fits = bytes <= memory->limit - memory->used && bytes <= PTRDIFF_MAX;
    void *block = fits ? memory->allocator.allocate(memory->allocator.context, bytes) : NULL;
    if (block)
        memory->used += bytes;
    else
        memory->capped = !fits;
    return block;
}

void *memory_alloc_zeroed(struct memory *memory, size_t count, size_t size) {
    void *block = memory_alloc(memory, count, size);
    return block ? memset(block, 0, count * size) : NULL;
}

void memory_free(struct memory *memory, const void *block, size_t count, size_t size) {
    if (!block)
        return;
    const size_t bytes = block_size(count, size);
    const union {
        const void *given;
        void *owned;
    } pointer = {block};
    ASSERT(bytes <= memory->used);
    memory->used -= bytes;
    memory->allocator.release(memory->allocator.context, pointer.owned, bytes);
}

void *memory_resize(struct memory *memory, void *block, size_t old_count, size_t new_count,
                    size_t size) {
    void *moved = memory_alloc(memory, new_count, size);
    if (moved && block) {
        memcpy(moved, block, min_size(old_count, new_count) * size);
        memory_free(memory, block, old_count, size);
    }
    return moved;
}

void *memory_grow(struct memory *memory, void *block, size_t *capacity, size_t needed,
                  size_t size) {
    if (block && needed <= *capacity)
        return block;
    const size_t count = max_size(needed, 2 * *capacity);
    char *grown = memory_resize(memory, block, *capacity, count, size);
    if (grown) {
        memset(grown + *capacity * size, 0, (count - *capacity) * size);
        *capacity = count;
    }
    return grown;
}

void *memory_fit(struct memory *memory, void *block, size_t *capacity, size_t count, size_t size) {
    ASSERT(count <= *capacity);
    void *fitted = count < *capacity ? memory_resize(memory, block, *capacity, count, size) : NULL;
    if (!fitted)
        return block;
    *capacity = count;
    return fitted;
}
