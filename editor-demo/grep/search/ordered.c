/* --sort and --sortr. Rising order of paths needs nothing here, since the walk has that order. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/errors.h"
#include "grep/search/search.h"
#include "tree/names.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

struct waiting {
    char *key; /* of its whole path */
    bool named;
    struct statx_timestamp time;
    size_t number; /* files with the same time keep their order */
};

bool search_reorders(const struct request *request) {
    return request->reverses || request->order > BY_PATH;
}

/* A file whose time is not known comes last, or with --sortr first. */
static struct statx_timestamp time_of(const char *path, enum order order) {
    const unsigned wanted = order == BY_MODIFIED   ? STATX_MTIME
                            : order == BY_ACCESSED ? STATX_ATIME
                                                   : STATX_BTIME;
    struct statx status;
    if (order == BY_PATH || statx(AT_FDCWD, path, 0, wanted, &status) != 0 ||
        !(status.stx_mask & wanted))
        return (struct statx_timestamp){.tv_sec = INT64_MAX};
    return order == BY_MODIFIED   ? status.stx_mtime
           : order == BY_ACCESSED ? status.stx_atime
                                  : status.stx_btime;
}

void ordered_add(struct search *search, const char *path, bool named) {
    struct buffer key = {0};
    names_add_key(&key, path);
    const struct waiting waiting = {key.bytes, named, time_of(path, search->request->order),
                                    search->ordered.length};
    if (!key.failed && buffer_room(&search->ordered, sizeof waiting)) {
        buffer_add(&search->ordered, &waiting, sizeof waiting);
        return;
    }
    buffer_free(&key);
    errors_report_path(path, ENOMEM);
}

static int compare_waiting(const void *first, const void *second, void *context) {
    const struct request *request = ((const struct search *)context)->request;
    const struct waiting *a = first;
    const struct waiting *b = second;
    const int order =
        request->order == BY_PATH ? strcmp(a->key, b->key)
        : a->time.tv_sec != b->time.tv_sec
            ? (a->time.tv_sec > b->time.tv_sec ? 1 : -1)
            : (a->time.tv_nsec > b->time.tv_nsec) - (a->time.tv_nsec < b->time.tv_nsec);
    return !order              ? (a->number > b->number) - (a->number < b->number)
           : request->reverses ? -order
                               : order;
}

void ordered_search(struct search *search) {
    struct waiting *all = (void *)search->ordered.bytes;
    const size_t count = search->ordered.length / sizeof *all;
    struct channel channel = channel_open(&search->output, search->jobs++);
    struct searcher searcher = searcher_of(search, &channel);
    if (count)
        qsort_r(all, count, sizeof *all, compare_waiting, search);
    for (size_t i = 0; i < count; free(all[i++].key)) {
        buffer_resize(&searcher.path, 0);
        names_add_path(&searcher.path, all[i].key);
        const char *path = buffer_string(&searcher.path);
        if (search_goes_on(search))
            scan_file(&searcher, AT_FDCWD, path, path, all[i].named);
    }
    channel_close(&channel);
    searcher_free(&searcher);
    buffer_free(&search->ordered);
}
