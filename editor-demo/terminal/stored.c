#include "terminal/stored.h"

#include "common/characters.h"
#include "common/dates.h"
#include "common/passages.h"
#include "terminal/listing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int end_with(dynsa_status status, const char *task) {
    struct message problem;
    if ((status == DYNSA_OK || status == DYNSA_NOT_FOUND) && fflush(stdout) == 0 && !ferror(stdout))
        return 0;
    message_set(&problem, "cannot %s: %s", task,
                status_words(status > DYNSA_NOT_FOUND ? status : DYNSA_ERROR_IO));
    complain(&problem);
    return 2;
}

/* Formats one history's line, and appends a pointer to it to the buffer in `context`. */
static bool add_file_line(void *context, const dynsa_stored_file *file) {
    const char *state = "";
    if (!file->text)
        state = " (unreadable)";
    else if (file->has_work)
        state = " (unsaved work)";
    else if (file->is_removed)
        state = " (file is gone)";
    struct buffer line = {0};
    buffer_print(&line, "%s %12" PRIu64 " ", date_of(file->time / 1000000).text, file->size);
    add_safely(&line, file->path, strlen(file->path));
    buffer_print(&line, "%s", state);
    struct buffer *lines = context;
    lines->failed |= line.failed;
    if (!lines->failed)
        buffer_add(lines, &line.bytes, sizeof line.bytes);
    if (lines->failed)
        buffer_free(&line);
    return !lines->failed;
}

static int compare_paths(const void *first, const void *second) {
    return strcmp(strchr(*(char *const *)first, '/'), strchr(*(char *const *)second, '/'));
}

int stored_print_files(void) {
    dynsa_store *store = NULL;
    struct buffer list = {0};
    dynsa_status status = dynsa_store_new(NULL, NULL, &store);
    if (status == DYNSA_OK)
        status = dynsa_store_list(store, NULL, add_file_line, &list);
    char **lines = (void *)list.bytes;
    const size_t count = list.length / sizeof *lines;
    if (count)
        qsort(lines, count, sizeof *lines, compare_paths);
    for (size_t i = 0; i < count; i++) {
        puts(lines[i]);
        free(lines[i]);
    }
    const int result = end_with(list.failed ? DYNSA_ERROR_MEMORY : status, "list the state folder");
    buffer_free(&list);
    dynsa_store_free(store);
    return result;
}

int stored_erase(const char *path) {
    dynsa_store *store = NULL;
    dynsa_status status = dynsa_store_new(NULL, NULL, &store);
    if (status == DYNSA_OK)
        status = dynsa_store_erase(store, path);
    const int result = end_with(status, "erase");
    dynsa_store_free(store);
    return result;
}

static void print_lines(const dynsa_lost_passage *lost, bool with_numbers) {
    const char *bytes = lost->bytes;
    const struct date date = date_of(lost->time / 1000000);
    for (size_t at = 0, end = 0, line = lost->line + 1; at < lost->length; line++) {
        for (end = at; end < lost->length && bytes[end] != '\n' && bytes[end] != '\r';)
            end++;
        print_safely(stdout, lost->path, strlen(lost->path));
        printf(":%s:", date.text);
        if (with_numbers)
            printf("%zu:", line);
        print_safely(stdout, bytes + at, end - at);
        putchar('\n');
        at = end + 1 + (end + 1 < lost->length && bytes[end] == '\r' && bytes[end + 1] == '\n');
    }
}

static dynsa_status print_passages(struct deleted *search, enum history_output output) {
    dynsa_lost_passage lost;
    dynsa_status status = DYNSA_OK;
    for (; !ferror(stdout) &&
           (status = dynsa_store_search_next(search->all, DYNSA_UNTIL_DONE, &lost)) == DYNSA_OK;
         search->total++)
        if (output != ONLY_THE_COUNT)
            print_lines(&lost, output == NUMBERED_LINES);
    if (status == DYNSA_NOT_FOUND && output == ONLY_THE_COUNT)
        printf("%zu\n", search->total);
    return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
}

int stored_print_deleted(const char *pattern, unsigned flags, enum history_output output,
                         char *const *paths, size_t path_count) {
    const dynsa_store_filter filter = {.paths = (const char *const *)paths,
                                       .path_count = path_count};
    dynsa_pattern_error error;
    dynsa_store *store = NULL;
    struct deleted search = {0};
    dynsa_status status = finder_make_words(pattern, strlen(pattern), flags, &error, &search);
    if (status == DYNSA_OK)
        status = dynsa_store_new(NULL, NULL, &store);
    if (status == DYNSA_OK)
        status = dynsa_store_search_new(store, (const dynsa_query *const *)search.queries,
                                        search.query_count, &filter, &search.all);
    if (status == DYNSA_OK)
        status = print_passages(&search, output);
    int result = listing_end(status, search.total, pattern, &error);
    if (dynsa_store_search_unread(search.all)) {
        struct message problem;
        message_set(&problem, "%zu of the stored histories could not be read; --stored lists them",
                    dynsa_store_search_unread(search.all));
        complain(&problem);
        result = 2;
    }
    deleted_free(&search);
    dynsa_store_free(store);
    return result;
}
