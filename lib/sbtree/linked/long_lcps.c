#include "sbtree/linked/long_lcps.h"

void long_lcps_free(struct long_lcps *table, struct memory *memory) {
    for (size_t b = 0; b < table->capacity; b++) {
        struct lcp_directory *directory = table->directories[b];
        for (size_t p = 0; directory && p < LCP_PAGE; p++)
            memory_free(memory, directory->page[p], 1, sizeof(struct lcp_page));
        memory_free(memory, directory, 1, sizeof *directory);
    }
    memory_free(memory, table->directories, table->capacity, sizeof(struct lcp_directory *));
    *table = (struct long_lcps){0};
}

static void drop_if_empty(struct lcp_directory **directory, struct memory *memory) {
    if ((*directory)->used)
        return;
    memory_free(memory, *directory, 1, sizeof **directory);
    *directory = NULL;
}

static struct lcp_page *page_for(struct long_lcps *table, struct memory *memory, uint32_t key) {
    const size_t index = key / LCP_PAGE / LCP_PAGE;
    struct lcp_directory **directories = memory_grow(memory, table->directories, &table->capacity,
                                                     index + 1, sizeof(struct lcp_directory *));
    if (!directories)
        return NULL;
    table->directories = directories;
    if (!directories[index])
        directories[index] = memory_alloc_zeroed(memory, 1, sizeof **directories);
    if (!directories[index])
        return NULL;
    struct lcp_page **page = &directories[index]->page[key / LCP_PAGE % LCP_PAGE];
    if (*page)
        return *page;
    *page = memory_alloc_zeroed(memory, 1, sizeof **page);
    if (!*page) {
        drop_if_empty(&directories[index], memory);
        return NULL;
    }
    directories[index]->used++;
    return *page;
}

bool long_lcps_set(struct long_lcps *table, struct memory *memory, uint32_t key, uint32_t lcp) {
    ASSERT(lcp > 0);
    struct lcp_page *page = page_for(table, memory, key);
    if (!page)
        return false;
    page->used += !page->lcp[key % LCP_PAGE];
    page->lcp[key % LCP_PAGE] = lcp;
    return true;
}

void long_lcps_clear(struct long_lcps *table, struct memory *memory, uint32_t key) {
    ASSERT(long_lcps_get(table, key) > 0);
    struct lcp_directory **directory = &table->directories[key / LCP_PAGE / LCP_PAGE];
    struct lcp_page **page = &(*directory)->page[key / LCP_PAGE % LCP_PAGE];
    (*page)->lcp[key % LCP_PAGE] = 0;
    if (--(*page)->used)
        return;
    memory_free(memory, *page, 1, sizeof **page);
    *page = NULL;
    (*directory)->used--;
    drop_if_empty(directory, memory);
}
