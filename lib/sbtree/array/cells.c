#include "sbtree/array/cells.h"

#include "base/base.h"

static size_t class_of(size_t size) {
    return min_size((size - 1) / CELL_GRANULE, CELL_CLASSES);
}

static unsigned slab_room(const struct cell_slab *slab) {
    return class_of(slab->cell_size) < CELL_CLASSES ? SLAB_CELLS : 1;
}

static void empty_slab(struct cell_slab *slab, struct memory *memory) {
    memory_free(memory, slab->bytes, slab_room(slab), slab->cell_size);
    slab->bytes = NULL;
}

void cells_free(struct cells *cells, struct memory *memory) {
    for (size_t i = 0; i < cells->count; i++)
        empty_slab(&cells->slabs[i], memory);
    memory_free(memory, cells->slabs, cells->capacity, sizeof *cells->slabs);
}

static dynsa_status add_slab(struct cells *cells, struct memory *memory, uint32_t *vacant) {
    if (cells->count == UINT32_MAX / SLAB_CELLS)
        return DYNSA_ERROR_LIMIT;
    struct cell_slab *slabs =
        memory_grow(memory, cells->slabs, &cells->capacity, cells->count + 1, sizeof *slabs);
    if (!slabs)
        return DYNSA_ERROR_MEMORY;
    cells->slabs = slabs;
    *vacant = (uint32_t)++cells->count;
    return DYNSA_OK;
}

dynsa_status cells_alloc(struct cells *cells, struct memory *memory, size_t size, uint32_t *name) {
    ASSERT(size > 0);
    uint32_t *vacant = &cells->vacant[class_of(size)];
    const dynsa_status status = *vacant ? DYNSA_OK : add_slab(cells, memory, vacant);
    if (status != DYNSA_OK)
        return status;
    struct cell_slab *slab = &cells->slabs[*vacant - 1];
    if (!slab->bytes) {
        slab->cell_size = divide_up(size, CELL_GRANULE) * CELL_GRANULE;
        slab->bytes = memory_alloc(memory, slab_room(slab), slab->cell_size);
        if (!slab->bytes)
            return DYNSA_ERROR_MEMORY;
    }
    const unsigned cell = lowest_bit(~slab->used);
    *name = (*vacant - 1) * SLAB_CELLS + cell;
    slab->used |= bit(cell);
    if (slab->used == bits_below(slab_room(slab)))
        *vacant = slab->next;
    return DYNSA_OK;
}

void cells_release(struct cells *cells, struct memory *memory, uint32_t name) {
    ASSERT(cells_holds(cells, name));
    struct cell_slab *slab = &cells->slabs[name / SLAB_CELLS];
    if (slab->used == bits_below(slab_room(slab))) {
        uint32_t *vacant = &cells->vacant[class_of(slab->cell_size)];
        slab->next = *vacant;
        *vacant = name / SLAB_CELLS + 1;
    }
    slab->used &= ~bit(name % SLAB_CELLS);
    if (!slab->used)
        empty_slab(slab, memory);
}
