#include "tree/long_lcps.h"

void long_lcps_free(struct long_lcps *table, struct memory *memory) {
    for (size_t b = 0; b < table->capacity; b++) {
        struct lcp_grid *grid = table->grids[b];
        for (size_t p = 0; grid && p < LCP_ROW; p++)
            memory_give(memory, grid->row[p], 1, sizeof(struct lcp_row));
        memory_give(memory, grid, 1, sizeof *grid);
    }
    memory_give(memory, table->grids, table->capacity, sizeof(struct lcp_grid *));
    *table = (struct long_lcps){0};
}

static void drop_if_empty(struct lcp_grid **grid, struct memory *memory) {
    if ((*grid)->used)
        return;
    memory_give(memory, *grid, 1, sizeof **grid);
    *grid = NULL;
}

static struct lcp_row *row_for(struct long_lcps *table, struct memory *memory, uint32_t key) {
    const size_t index = key / LCP_ROW / LCP_ROW;
    struct lcp_grid **grids =
        memory_grow(memory, table->grids, &table->capacity, index + 1, sizeof(struct lcp_grid *));
    if (!grids)
        return NULL;
    table->grids = grids;
    if (!grids[index])
        grids[index] = memory_take_zeroed(memory, 1, sizeof **grids);
    if (!grids[index])
        return NULL;
    struct lcp_row **row = &grids[index]->row[key / LCP_ROW % LCP_ROW];
    if (*row)
        return *row;
    *row = memory_take_zeroed(memory, 1, sizeof **row);
    if (!*row) {
        drop_if_empty(&grids[index], memory);
        return NULL;
    }
    grids[index]->used++;
    return *row;
}

bool long_lcps_set(struct long_lcps *table, struct memory *memory, uint32_t key, uint32_t lcp) {
    struct lcp_row *row = row_for(table, memory, key);
    if (!row)
        return false;
    row->used += !row->lcp[key % LCP_ROW];
    row->lcp[key % LCP_ROW] = lcp;
    return true;
}

void long_lcps_clear(struct long_lcps *table, struct memory *memory, uint32_t key) {
    struct lcp_grid **grid = &table->grids[key / LCP_ROW / LCP_ROW];
    struct lcp_row **row = &(*grid)->row[key / LCP_ROW % LCP_ROW];
    (*row)->lcp[key % LCP_ROW] = 0;
    if (--(*row)->used)
        return;
    memory_give(memory, *row, 1, sizeof **row);
    *row = NULL;
    (*grid)->used--;
    drop_if_empty(grid, memory);
}
