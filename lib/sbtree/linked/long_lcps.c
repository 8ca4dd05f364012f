#include "sbtree/linked/long_lcps.h"

void long_lcps_free(struct long_lcps *table, struct memory *memory) {
    for (size_t b = 0; b < table->capacity; b++) {
        struct lcp_grid *grid = table->grids[b];
        for (size_t p = 0; grid && p < LCP_STRIP; p++)
            memory_free(memory, grid->strip[p], 1, sizeof(struct lcp_strip));
        memory_free(memory, grid, 1, sizeof *grid);
    }
    memory_free(memory, table->grids, table->capacity, sizeof(struct lcp_grid *));
    *table = (struct long_lcps){0};
}

static void drop_if_empty(struct lcp_grid **grid, struct memory *memory) {
    if ((*grid)->used)
        return;
    memory_free(memory, *grid, 1, sizeof **grid);
    *grid = NULL;
}

static struct lcp_strip *strip_for(struct long_lcps *table, struct memory *memory, uint32_t key) {
    const size_t index = key / LCP_STRIP / LCP_STRIP;
    struct lcp_grid **grids =
        memory_grow(memory, table->grids, &table->capacity, index + 1, sizeof(struct lcp_grid *));
    if (!grids)
        return NULL;
    table->grids = grids;
    if (!grids[index])
        grids[index] = memory_alloc_zeroed(memory, 1, sizeof **grids);
    if (!grids[index])
        return NULL;
    struct lcp_strip **strip = &grids[index]->strip[key / LCP_STRIP % LCP_STRIP];
    if (*strip)
        return *strip;
    *strip = memory_alloc_zeroed(memory, 1, sizeof **strip);
    if (!*strip) {
        drop_if_empty(&grids[index], memory);
        return NULL;
    }
    grids[index]->used++;
    return *strip;
}

bool long_lcps_set(struct long_lcps *table, struct memory *memory, uint32_t key, uint32_t lcp) {
    struct lcp_strip *strip = strip_for(table, memory, key);
    if (!strip)
        return false;
    strip->used += !strip->lcp[key % LCP_STRIP];
    strip->lcp[key % LCP_STRIP] = lcp;
    return true;
}

void long_lcps_clear(struct long_lcps *table, struct memory *memory, uint32_t key) {
    struct lcp_grid **grid = &table->grids[key / LCP_STRIP / LCP_STRIP];
    struct lcp_strip **strip = &(*grid)->strip[key / LCP_STRIP % LCP_STRIP];
    (*strip)->lcp[key % LCP_STRIP] = 0;
    if (--(*strip)->used)
        return;
    memory_free(memory, *strip, 1, sizeof **strip);
    *strip = NULL;
    (*grid)->used--;
    drop_if_empty(grid, memory);
}
