/* Cells: small blocks of memory, each named by a 32-bit number, for the entries of sets. They are
 * packed 64 to a slab, since a separate allocation and a pointer for each would take more memory
 * than the tree does. */
#ifndef DYNSA_SBTREE_ARRAY_CELLS_H
#define DYNSA_SBTREE_ARRAY_CELLS_H

#include "base/memory.h"

/* Sizes are rounded up to CELL_GRANULE. Past the last class a cell has a slab to itself. */
enum { SLAB_CELLS = 64, CELL_GRANULE = 8, CELL_CLASSES = 32 };

struct cell_slab {
    char *bytes; /* null while no cell is in use */
    uint64_t used;
    size_t cell_size;
    uint32_t next; /* the next slab with room in its size class, numbered as in `vacant` */
};

/* A zeroed struct is empty. */
struct cells {
    struct cell_slab *slabs;
    size_t count, capacity;
    /* By size class: 1 + the index of the first slab with room, or 0. */
    uint32_t vacant[CELL_CLASSES + 1];
};

INTERNAL void cells_free(struct cells *cells, struct memory *memory);

/* Errors: MEMORY, LIMIT. */
INTERNAL dynsa_status cells_alloc(struct cells *cells, struct memory *memory, size_t size,
                                  uint32_t *name);
INTERNAL void cells_release(struct cells *cells, struct memory *memory, uint32_t name);

static inline bool cells_holds(const struct cells *cells, uint32_t name) {
    return name / SLAB_CELLS < cells->count &&
           cells->slabs[name / SLAB_CELLS].used >> name % SLAB_CELLS & 1;
}

static inline void *cells_at(const struct cells *cells, uint32_t name) {
    const struct cell_slab *slab = &cells->slabs[name / SLAB_CELLS];
    return slab->bytes + name % SLAB_CELLS * slab->cell_size;
}

#endif
