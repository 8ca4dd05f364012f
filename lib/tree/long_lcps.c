#include "tree/long_lcps.h"

void long_lcps_free(struct long_lcps *table, struct memory *memory) {
    for (size_t b = 0; b < table->capacity; b++) {
        struct lcp_book *book = table->books[b];
        for (size_t p = 0; book && p < LCP_PAGE; p++)
            memory_give(memory, book->page[p], 1, sizeof(struct lcp_page));
        memory_give(memory, book, 1, sizeof *book);
    }
    memory_give(memory, table->books, table->capacity, sizeof(struct lcp_book *));
    *table = (struct long_lcps){0};
}

static void drop_if_empty(struct lcp_book **book, struct memory *memory) {
    if ((*book)->used)
        return;
    memory_give(memory, *book, 1, sizeof **book);
    *book = NULL;
}

static struct lcp_page *page_for(struct long_lcps *table, struct memory *memory, uint32_t key) {
    const size_t index = key / LCP_PAGE / LCP_PAGE;
    struct lcp_book **books =
        memory_grow(memory, table->books, &table->capacity, index + 1, sizeof(struct lcp_book *));
    if (!books)
        return NULL;
    table->books = books;
    if (!books[index])
        books[index] = memory_take_zeroed(memory, 1, sizeof **books);
    if (!books[index])
        return NULL;
    struct lcp_page **page = &books[index]->page[key / LCP_PAGE % LCP_PAGE];
    if (*page)
        return *page;
    *page = memory_take_zeroed(memory, 1, sizeof **page);
    if (!*page) {
        drop_if_empty(&books[index], memory);
        return NULL;
    }
    books[index]->used++;
    return *page;
}

bool long_lcps_set(struct long_lcps *table, struct memory *memory, uint32_t key, uint32_t lcp) {
    struct lcp_page *page = page_for(table, memory, key);
    if (!page)
        return false;
    page->used += !page->lcp[key % LCP_PAGE];
    page->lcp[key % LCP_PAGE] = lcp;
    return true;
}

void long_lcps_clear(struct long_lcps *table, struct memory *memory, uint32_t key) {
    struct lcp_book **book = &table->books[key / LCP_PAGE / LCP_PAGE];
    struct lcp_page **page = &(*book)->page[key / LCP_PAGE % LCP_PAGE];
    (*page)->lcp[key % LCP_PAGE] = 0;
    if (--(*page)->used)
        return;
    memory_give(memory, *page, 1, sizeof **page);
    *page = NULL;
    (*book)->used--;
    drop_if_empty(book, memory);
}
