/* The public calls that find in the current text. */
#include "find/search.h"

/* DYNSA_OK with a search to close, or DYNSA_NOT_FOUND if there can be no match. */
static dynsa_status begin(struct search *search, const dynsa_text *text, const dynsa_query *query,
                          struct stretch *range) {
    if (!text || !query)
        return DYNSA_ERROR_ARGUMENT;
    if (range->to == DYNSA_END)
        range->to = rope_length(text->rope);
    if (range->from > range->to || range->to > rope_length(text->rope))
        return DYNSA_ERROR_RANGE;
    if (range->from == range->to || !query->length)
        return DYNSA_NOT_FOUND;
    return search_open(search, text, query) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

static dynsa_status end(struct search *search, dynsa_status status, size_t count, size_t *out) {
    if (status == DYNSA_OK)
        search_close(search);
    else if (status != DYNSA_NOT_FOUND)
        return status;
    if (out)
        *out = count;
    return DYNSA_OK;
}

dynsa_status dynsa_text_count(const dynsa_text *text, const dynsa_query *query, size_t from,
                              size_t to, size_t *count) {
    struct search search;
    struct stretch range = {from, to};
    const dynsa_status status = count ? begin(&search, text, query, &range) : DYNSA_ERROR_ARGUMENT;
    return end(&search, status, status == DYNSA_OK ? search_count(&search, range) : 0, count);
}

dynsa_status dynsa_text_find(const dynsa_text *text, const dynsa_query *query, size_t from,
                             size_t to, dynsa_match *out, size_t capacity, size_t *found) {
    struct search search;
    struct stretch range = {from, to};
    const dynsa_status status =
        found && (out || !capacity) ? begin(&search, text, query, &range) : DYNSA_ERROR_ARGUMENT;
    const bool wanted = status == DYNSA_OK && capacity;
    return end(&search, status, wanted ? search_list(&search, range, out, capacity) : 0, found);
}

dynsa_status dynsa_text_find_last(const dynsa_text *text, const dynsa_query *query, size_t from,
                                  size_t to, dynsa_match *out) {
    struct search search;
    struct stretch range = {from, to};
    const dynsa_status status = out ? begin(&search, text, query, &range) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const bool found = search_last(&search, range, out);
    search_close(&search);
    return found ? DYNSA_OK : DYNSA_NOT_FOUND;
}

/* A match that overlaps the last one replaced is skipped. Sets `count` to how many were. */
static dynsa_status replace_matches(dynsa_text *text, const dynsa_match *matches, size_t *count,
                                    const void *bytes, size_t length) {
    const size_t total = *count;
    dynsa_edit *edits = memory_take(&text->memory, total, sizeof *edits);
    if (!edits)
        return DYNSA_ERROR_MEMORY;
    *count = 0;
    for (size_t i = 0, end = 0; i < total; i++) {
        if (matches[i].offset < end)
            continue;
        edits[(*count)++] = (dynsa_edit){matches[i].offset, matches[i].length, bytes, length};
        end = matches[i].offset + matches[i].length;
    }
    const dynsa_status status = text_apply_as_step(text, edits, *count);
    memory_give(&text->memory, edits, total, sizeof *edits);
    return status;
}

dynsa_status dynsa_text_replace_all(dynsa_text *text, const dynsa_query *query, size_t from,
                                    size_t to, const void *bytes, size_t length, size_t *count) {
    if (length > DYNSA_TEXT_LIMIT)
        return DYNSA_ERROR_LIMIT;
    size_t total = 0;
    dynsa_status status =
        bytes || !length ? dynsa_text_count(text, query, from, to, &total) : DYNSA_ERROR_ARGUMENT;
    size_t replaced = 0;
    if (status == DYNSA_OK && total) {
        dynsa_match *matches = memory_take(&text->memory, total, sizeof *matches);
        status = matches ? dynsa_text_find(text, query, from, to, matches, total, &replaced)
                         : DYNSA_ERROR_MEMORY;
        if (status == DYNSA_OK)
            status = replace_matches(text, matches, &replaced, bytes, length);
        memory_give(&text->memory, matches, total, sizeof *matches);
    }
    if (status == DYNSA_OK && count)
        *count = replaced;
    return status;
}
