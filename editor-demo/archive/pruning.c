#include "archive/pruning.h"

#include "archive/archive.h"
#include "archive/folder.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int compare_ages(const void *first, const void *second) {
    const struct stock *a = first;
    const struct stock *b = second;
    if (a->changed.tv_sec != b->changed.tv_sec)
        return a->changed.tv_sec < b->changed.tv_sec ? -1 : 1;
    if (a->changed.tv_nsec != b->changed.tv_nsec)
        return a->changed.tv_nsec < b->changed.tv_nsec ? -1 : 1;
    return strcmp(a->path, b->path);
}

/* A file whose times have changed is written anew, and not appended to. It keeps its age. */
static void drop_index(dynsa_text *text, const struct stock *stock) {
    const struct timespec times[2] = {stock->changed, stock->changed};
    if (utimensat(AT_FDCWD, stock->path, NULL, 0) == 0 &&
        dynsa_text_save_start(text, stock->path, DYNSA_SAVE_NO_INDEX) == DYNSA_OK)
        (void)dynsa_text_save_wait(text, DYNSA_UNTIL_DONE);
    (void)utimensat(AT_FDCWD, stock->path, times, 0);
}

/* What cannot be read just now may hold unsaved work. */
static void shrink(const struct stock *stock, bool whole) {
    const int lock = home_lock(stock->path);
    if (lock < 0)
        return;
    dynsa_text *text = NULL;
    struct note note = {0};
    dynsa_statistics statistics = {0};
    const dynsa_status status = dynsa_text_open(NULL, stock->path, &text);
    const bool read = status == DYNSA_OK && note_read(text, NULL, &note);
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    if (!whole && read && note.indexed && statistics.indexed_bytes > statistics.owed_bytes / 16)
        drop_index(text, stock);
    if (whole &&
        (read ? !note.kept_count : status == DYNSA_NOT_FOUND || status == DYNSA_ERROR_FORMAT))
        (void)erase_archive(stock->path);
    dynsa_text_free(text);
    home_unlock(stock->path, lock);
}

void prune_archives(uint64_t cap) {
    struct buffer list = {0};
    uint64_t total = take_stock(&list);
    struct stock *stocks = (void *)list.bytes;
    const size_t count = list.length / sizeof *stocks;
    if (count)
        qsort(stocks, count, sizeof *stocks, compare_ages);
    for (size_t i = 0; i < 2 * count && total > cap; i++) {
        struct stock *stock = &stocks[i % count];
        shrink(stock, i >= count);
        total -= stock->size;
        stock->size = size_on_disk(stock->path, &stock->changed);
        total += stock->size;
    }
    for (size_t i = 0; i < count; i++)
        free(stocks[i].path);
    buffer_free(&list);
}
