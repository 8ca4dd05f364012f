/* Small blocks with 32-bit names, packed 64 to a slab, for the entries of sets. A block from the
 * allocator and a pointer to it would cost more than the tree does. */
#ifndef DYNSA_SBTREE_ARRAY_CELLS_H
#define DYNSA_SBTREE_ARRAY_CELLS_H

#include "base/memory.h"

/* Sizes are rounded up to CELL_GRANULE. Past the last class a cell has a slab to itself. */
enum { SLAB_CELLS = 64, CELL_GRANULE = 8, CELL_CLASSES = 32 };

struct cell_slab {
    char *bytes; /* null while no cell is in use */
    uint64_t used;
    size_t cell_size;
    uint32_t next; /* in its class's list, as below */
};

/* Zeroed, it is empty. */
struct cells {
    struct cell_slab *slabs;
    size_t count, capacity;
    uint32_t vacant[CELL_CLASSES + 1]; /* by class, one past the first slab with room; 0 for none */
};

void cells_free(struct cells *cells, struct memory *memory);

/* `size` is not 0. Errors: MEMORY, LIMIT. */
dynsa_status cells_alloc(struct cells *cells, struct memory *memory, size_t size, uint32_t *name);
void cells_release(struct cells *cells, struct memory *memory, uint32_t name);

static inline bool cells_holds(const struct cells *cells, uint32_t name) {
    return name / SLAB_CELLS < cells->count &&
           cells->slabs[name / SLAB_CELLS].used >> name % SLAB_CELLS & 1;
}

static inline void *cells_at(const struct cells *cells, uint32_t name) {
    const struct cell_slab *slab = &cells->slabs[name / SLAB_CELLS];
    return slab->bytes + name % SLAB_CELLS * slab->cell_size;
}

#endif
