#include "terminal/history/deleted.h"

#include "common/seconds.h"

#include <stdlib.h>

static struct deleted_row *rows_of(const struct deleted *search) {
    return (void *)search->rows.bytes;
}

dynsa_status deleted_begin(struct deleted *search, const struct stored_history *history,
                           dynsa_text *text, bool in_all_files) {
    const dynsa_query *const *queries = (const dynsa_query *const *)search->queries;
    search->history = history;
    search->text = text;
    if (in_all_files)
        return dynsa_store_search_new(history->store, queries, search->query_count, NULL,
                                      &search->all);
    const dynsa_status status = dynsa_document_refresh(history->document);
    if (status == DYNSA_ERROR_MEMORY)
        return status;
    return dynsa_passage_search_new(text, queries, search->query_count, &search->own);
}

static dynsa_status describe(const struct deleted *search, struct deletion *found) {
    const dynsa_query *query = search->query_count ? search->queries[0] : NULL;
    const dynsa_status status = dynsa_text_passage_info(found->text, found->passage, &found->info);
    return status == DYNSA_OK
               ? dynsa_text_passage_line(found->text, found->passage, query, &found->line, NULL)
               : status;
}

static dynsa_status describe_own(const struct deleted *search, size_t index, struct deletion *out) {
    struct deleted_row *row = &out->row;
    *out = (struct deletion){.text = search->text};
    dynsa_status status =
        dynsa_passage_search_find(search->own, index, &out->passage, 1, &(size_t){0});
    if (status == DYNSA_OK || status == DYNSA_PENDING)
        status = describe(search, out);
    if (status != DYNSA_OK)
        return status;
    row->time = out->info.time;
    row->line = out->info.line;
    row->shown_length = smaller(out->line.length, sizeof row->shown);
    return dynsa_text_read_version(out->text, out->line.version, out->line.offset,
                                   row->shown_length, row->shown);
}

dynsa_status deleted_row_at(const struct deleted *search, size_t index, struct deleted_row *out) {
    struct deletion found;
    const dynsa_status status = search->all ? DYNSA_OK : describe_own(search, index, &found);
    *out = search->all ? rows_of(search)[index] : found.row;
    return status;
}

static void close_other(struct deleted *search) {
    (void)dynsa_document_close(search->other, true);
    dynsa_text_free(search->other_text);
    search->other = NULL;
    search->other_text = NULL;
}

/* If the file has changed since the search, the row stands with no passage. */
static dynsa_status describe_stored(struct deleted *search, size_t index, struct deletion *out) {
    static const dynsa_document_options READING = {.reads_file = true, .is_read_only = true};
    dynsa_status status = DYNSA_OK;
    *out = (struct deletion){.row = rows_of(search)[index]};
    close_other(search);
    if (out->row.path)
        status = dynsa_store_open(search->history->store, out->row.path, &READING,
                                  &search->other_text, &search->other);
    if (status == DYNSA_OK)
        status = dynsa_document_find(out->row.path ? search->other : search->history->document,
                                     out->row.id, &out->passage);
    if (status != DYNSA_OK)
        return status == DYNSA_ERROR_MEMORY ? status : DYNSA_OK;
    out->text = out->row.path ? search->other_text : search->text;
    return describe(search, out);
}

static dynsa_status make_current(struct deleted *search, size_t index) {
    const dynsa_status status = search->all ? describe_stored(search, index, &search->current)
                                            : describe_own(search, index, &search->current);
    search->index = index;
    search->has_current = status == DYNSA_OK;
    return status;
}

static dynsa_status add_row(struct deleted *search, const dynsa_lost_passage *lost) {
    const bool is_own =
        !lost->is_removed && strcmp(lost->path, history_info(search->history).path) == 0;
    struct deleted_row row = {lost->time, lost->line, is_own ? NULL : strdup(lost->path),
                              .shown_length = smaller(lost->shown.length, sizeof row.shown)};
    memcpy(row.id, lost->id, sizeof row.id);
    memcpy(row.shown, lost->bytes + lost->shown.offset, row.shown_length);
    if ((!is_own && !row.path) || !buffer_room(&search->rows, sizeof row)) {
        free(row.path);
        return DYNSA_ERROR_MEMORY;
    }
    buffer_add(&search->rows, &row, sizeof row);
    search->total++;
    return DYNSA_OK;
}

static dynsa_status advance_in_store(struct deleted *search, uint64_t microseconds) {
    const double start = seconds_now();
    dynsa_status status = DYNSA_OK;
    for (uint64_t used = 0; status == DYNSA_OK && used <= microseconds;
         used = 1 + (uint64_t)((seconds_now() - start) * 1e6)) {
        dynsa_lost_passage lost;
        status = dynsa_store_search_next(search->all, microseconds - used, &lost);
        if (status == DYNSA_OK)
            status = add_row(search, &lost);
    }
    if (status == DYNSA_OK || status == DYNSA_NOT_FOUND)
        return status == DYNSA_OK ? DYNSA_PENDING : DYNSA_OK;
    return status;
}

static dynsa_status advance_in_text(struct deleted *search, uint64_t microseconds) {
    const dynsa_status status = dynsa_passage_search_advance(search->own, microseconds);
    (void)dynsa_passage_search_find(search->own, 0, NULL, 0, &search->total);
    return status;
}

dynsa_status deleted_advance(struct deleted *search, uint64_t microseconds) {
    dynsa_status status = DYNSA_OK;
    if (search->all || search->own)
        status = search->all ? advance_in_store(search, microseconds)
                             : advance_in_text(search, microseconds);
    if (status != DYNSA_OK && status != DYNSA_PENDING)
        return status;
    search->counted = status == DYNSA_OK;
    const dynsa_status chosen =
        search->total && !search->has_current ? make_current(search, search->index) : DYNSA_OK;
    return chosen == DYNSA_OK ? status : chosen;
}

dynsa_status deleted_step(struct deleted *search, bool older) {
    const bool wraps = search->index == (older ? search->total - 1 : 0);
    if (!search->has_current || (wraps && !search->counted))
        return DYNSA_OK;
    return make_current(search, (search->index + (older ? 1 : search->total - 1)) % search->total);
}

void deleted_free(struct deleted *search) {
    dynsa_passage_search_free(search->own);
    dynsa_store_search_free(search->all);
    close_other(search);
    for (size_t i = 0; i < search->rows.length / sizeof(struct deleted_row); i++)
        free(rows_of(search)[i].path);
    for (size_t i = 0; i < search->query_count; i++)
        dynsa_query_free(search->queries[i]);
    buffer_free(&search->rows);
    *search = (struct deleted){0};
}
