#include "sbtree/array/cells.h"

#include "base/base.h"

static size_t class_of(size_t size) {
    return min_size((size - 1) / CELL_GRAIN, CELL_CLASSES);
}

static unsigned tray_room(const struct tray *tray) {
    return class_of(tray->cell_size) < CELL_CLASSES ? TRAY_CELLS : 1;
}

static void empty_tray(struct tray *tray, struct memory *memory) {
    memory_free(memory, tray->bytes, tray_room(tray), tray->cell_size);
    tray->bytes = NULL;
}

void cells_free(struct cells *cells, struct memory *memory) {
    for (size_t i = 0; i < cells->count; i++)
        empty_tray(&cells->trays[i], memory);
    memory_free(memory, cells->trays, cells->capacity, sizeof *cells->trays);
}

static dynsa_status add_tray(struct cells *cells, struct memory *memory, uint32_t *vacant) {
    if (cells->count == UINT32_MAX / TRAY_CELLS)
        return DYNSA_ERROR_LIMIT;
    struct tray *trays =
        memory_grow(memory, cells->trays, &cells->capacity, cells->count + 1, sizeof *trays);
    if (!trays)
        return DYNSA_ERROR_MEMORY;
    cells->trays = trays;
    *vacant = (uint32_t)++cells->count;
    return DYNSA_OK;
}

dynsa_status cells_take(struct cells *cells, struct memory *memory, size_t size, uint32_t *name) {
    uint32_t *vacant = &cells->vacant[class_of(size)];
    const dynsa_status status = *vacant ? DYNSA_OK : add_tray(cells, memory, vacant);
    if (status != DYNSA_OK)
        return status;
    struct tray *tray = &cells->trays[*vacant - 1];
    if (!tray->bytes) {
        tray->cell_size = divide_up(size, CELL_GRAIN) * CELL_GRAIN;
        tray->bytes = memory_alloc(memory, tray_room(tray), tray->cell_size);
        if (!tray->bytes)
            return DYNSA_ERROR_MEMORY;
    }
    const unsigned cell = lowest_bit(~tray->used);
    *name = (*vacant - 1) * TRAY_CELLS + cell;
    tray->used |= bit(cell);
    if (tray->used == bits_below(tray_room(tray)))
        *vacant = tray->next;
    return DYNSA_OK;
}

void cells_give(struct cells *cells, struct memory *memory, uint32_t name) {
    struct tray *tray = &cells->trays[name / TRAY_CELLS];
    if (tray->used == bits_below(tray_room(tray))) {
        uint32_t *vacant = &cells->vacant[class_of(tray->cell_size)];
        tray->next = *vacant;
        *vacant = name / TRAY_CELLS + 1;
    }
    tray->used &= ~bit(name % TRAY_CELLS);
    if (!tray->used)
        empty_tray(tray, memory);
}
