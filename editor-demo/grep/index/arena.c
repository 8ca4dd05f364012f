#include "grep/index/arena.h"

#include <stdlib.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, ARENA_BYTES = 16 * HUGE_PAGE, ALIGNMENT = 64 };

static char *arena;
static size_t left; /* at its end */

static void *allocate(void *context, size_t size) {
    (void)context;
    if (size >= left)
        return malloc(size);
    char *block = arena + ARENA_BYTES - left;
    left = (left - size) / ALIGNMENT * ALIGNMENT;
    return block;
}

static void release(void *context, void *block, size_t size) {
    (void)context, (void)size;
    if (!arena || (uintptr_t)block - (uintptr_t)arena >= ARENA_BYTES)
        free(block);
}

dynsa_allocator arena_open(void) {
    if (!arena && (arena = aligned_alloc(HUGE_PAGE, ARENA_BYTES)) != NULL) {
        left = ARENA_BYTES;
#ifdef MADV_HUGEPAGE
        (void)madvise(arena, ARENA_BYTES, MADV_HUGEPAGE);
#endif
    }
    return (dynsa_allocator){allocate, release, NULL};
}

void arena_close(void) {
    left = 0;
}
