#include "terminal/archive/deleted.h"

#include "common/seconds.h"
#include "terminal/archive/identity.h"
#include "terminal/archive/loading.h"
#include "terminal/file/document.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* A smaller archive is read whole, so that it holds no descriptor. */
enum { SMALL_ARCHIVE = 4 << 20 };

struct history {
    dynsa_text *text;
    char *subject;                /* null if the text is the caller's */
    dynsa_passage_search *search; /* null once it has ended */
    size_t count;                 /* of its rows */
};

struct row {
    size_t history, order;
    dynsa_past_match passage;
    int64_t time; /* only where several texts are searched */
};

static struct row *rows_of(const struct deleted *search) {
    return (void *)search->rows.bytes;
}

static struct history *histories_of(const struct deleted *search, size_t *count) {
    *count = search->histories.length / sizeof(struct history);
    return (void *)search->histories.bytes;
}

static void history_free(struct history *history) {
    dynsa_passage_search_free(history->search);
    if (history->subject)
        dynsa_text_free(history->text);
    free(history->subject);
}

/* It frees the history if it fails. */
static dynsa_status add_history(struct deleted *search, struct history history) {
    dynsa_status status =
        buffer_room(&search->histories, sizeof history) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK)
        status = dynsa_passage_search_new(history.text, (const dynsa_query *const *)search->queries,
                                          search->query_count, &history.search);
    if (status == DYNSA_OK)
        buffer_add(&search->histories, &history, sizeof history);
    else
        history_free(&history);
    return status;
}

dynsa_status deleted_add_text(struct deleted *search, dynsa_text *text) {
    return add_history(search, (struct history){.text = text});
}

dynsa_status deleted_add_stored(struct deleted *search, struct stored_choice choice) {
    search->choice = choice;
    return stored_files_list(&search->files) ? DYNSA_OK
           : errno == ENOMEM                 ? DYNSA_ERROR_MEMORY
                                             : DYNSA_ERROR_IO;
}

static bool is_chosen(struct stored_choice choice, const char *subject) {
    for (size_t i = 0; i < choice.path_count; i++) {
        const char *path = choice.paths[i].path;
        const size_t length = path[1] ? strlen(path) : 0;
        if (strncmp(subject, path, length) == 0 && (!subject[length] || subject[length] == '/'))
            return true;
    }
    return !choice.path_count;
}

/* Brings a stored text up to date with its file, so that what was deleted outside the editor is
 * found too. If the file is gone, all of it counts as deleted. */
static dynsa_status catch_up(dynsa_text *text, struct note *note, const char *archive,
                             const char *subject) {
    const struct stamp stored = identity_read(archive, IDENTITY_ENDING).stamp;
    const struct stamp now = disk_stamp(subject);
    if (now.inode && stamps_are_equal(stored, now))
        return dynsa_text_checkout(text, note->saved);
    struct document file;
    struct message problem;
    const dynsa_status status = document_open(&file, subject, NULL, true, &problem)
                                    ? archive_catch_up(text, note, file.text, true)
                                    : dynsa_text_checkout(text, note->saved);
    document_close(&file);
    return status;
}

static dynsa_status open_next_archive(struct deleted *search) {
    const struct stored_archive archive = stored_files_next(&search->files, &search->next_file);
    if (search->choice.skipped && strcmp(archive.path, search->choice.skipped) == 0)
        return DYNSA_OK;
    struct note note;
    struct pathname subject;
    dynsa_text *text = NULL;
    dynsa_status status = archive_load(
        archive.path, NULL, 0, archive.size < SMALL_ARCHIVE ? DYNSA_NO_MAPPING : 0, &note, &text);
    const bool chosen = status == DYNSA_OK && note_subject(text, &subject) &&
                        is_chosen(search->choice, subject.path);
    if (chosen)
        status = catch_up(text, &note, archive.path, subject.path);
    char *name = chosen && status == DYNSA_OK ? strdup(subject.path) : NULL;
    if (name)
        return add_history(search, (struct history){.text = text, .subject = name});
    dynsa_text_free(text);
    search->unreadable += chosen || (status != DYNSA_OK && status != DYNSA_NOT_FOUND);
    return DYNSA_OK;
}

/* Adds a row for each passage that the history's search has found since the last time. */
static dynsa_status add_rows(struct deleted *search, struct history *history, size_t number) {
    for (size_t total = 0;; history->count++, search->total++) {
        struct row row = {.history = number, .order = search->total};
        dynsa_passage_info info = {0};
        dynsa_status status =
            dynsa_passage_search_find(history->search, history->count, &row.passage, 1, &total);
        if (history->count >= total)
            return status;
        status = search->files.count ? dynsa_text_passage_info(history->text, row.passage, &info)
                                     : DYNSA_OK;
        if (status != DYNSA_OK)
            return status;
        if (!buffer_room(&search->rows, sizeof row))
            return DYNSA_ERROR_MEMORY;
        row.time = info.time;
        buffer_add(&search->rows, &row, sizeof row);
    }
}

static dynsa_status search_last_history(struct deleted *search, uint64_t microseconds) {
    size_t count = 0;
    struct history *history = histories_of(search, &count);
    history += count - 1;
    dynsa_status status = dynsa_passage_search_advance(history->search, microseconds);
    if (status == DYNSA_OK || status == DYNSA_PENDING)
        status = add_rows(search, history, count - 1);
    if (status == DYNSA_ERROR_FORMAT) {
        search->unreadable++;
        search->total -= history->count;
        search->has_current = false;
        search->index = history->count = 0;
        buffer_resize(&search->rows, search->total * sizeof(struct row));
    } else if (status != DYNSA_OK) {
        return status == DYNSA_PENDING ? DYNSA_OK : status;
    }
    dynsa_passage_search_free(history->search);
    history->search = NULL;
    if (!history->count) {
        history_free(history);
        buffer_resize(&search->histories, search->histories.length - sizeof *history);
    }
    return DYNSA_OK;
}

static int compare_rows(const void *first, const void *second) {
    const struct row *a = first;
    const struct row *b = second;
    if (a->time != b->time)
        return a->time > b->time ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

dynsa_status deleted_at(const struct deleted *search, size_t index, struct deletion *out) {
    size_t count = 0;
    const struct row row = rows_of(search)[index];
    const struct history *history = &histories_of(search, &count)[row.history];
    *out = (struct deletion){
        .text = history->text, .subject = history->subject, .passage = row.passage};
    const dynsa_status status = dynsa_text_passage_info(out->text, row.passage, &out->info);
    if (status != DYNSA_OK)
        return status;
    return dynsa_text_passage_line(
        out->text, row.passage, search->query_count ? search->queries[0] : NULL, &out->line, NULL);
}

static dynsa_status make_current(struct deleted *search, size_t index) {
    const dynsa_status status = deleted_at(search, index, &search->current);
    search->index = index;
    search->has_current = status == DYNSA_OK;
    return status;
}

dynsa_status deleted_advance(struct deleted *search, uint64_t microseconds) {
    const double start = seconds_now();
    dynsa_status status = DYNSA_OK;
    for (uint64_t used = 0; status == DYNSA_OK && !search->counted && used <= microseconds;
         used = 1 + (uint64_t)((seconds_now() - start) * 1e6)) {
        size_t count = 0;
        const struct history *histories = histories_of(search, &count);
        if (count && histories[count - 1].search)
            status = search_last_history(search, microseconds - used);
        else if (search->next_file < search->files.count)
            status = open_next_archive(search);
        else
            search->counted = true;
    }
    if (status != DYNSA_OK)
        return status;
    if (search->total && !search->has_current && (search->counted || !search->files.count)) {
        qsort(rows_of(search), search->total, sizeof(struct row), compare_rows);
        status = make_current(search, search->index);
    }
    return status == DYNSA_OK && !search->counted ? DYNSA_PENDING : status;
}

dynsa_status deleted_step(struct deleted *search, bool older) {
    const bool wraps = search->index == (older ? search->total - 1 : 0);
    if (!search->has_current || (wraps && !search->counted))
        return DYNSA_OK;
    return make_current(search, (search->index + (older ? 1 : search->total - 1)) % search->total);
}

void deleted_free(struct deleted *search) {
    size_t count = 0;
    struct history *histories = histories_of(search, &count);
    for (size_t i = 0; i < count; i++)
        history_free(&histories[i]);
    for (size_t i = 0; i < search->query_count; i++)
        dynsa_query_free(search->queries[i]);
    buffer_free(&search->histories);
    buffer_free(&search->rows);
    stored_files_free(&search->files);
    *search = (struct deleted){0};
}
