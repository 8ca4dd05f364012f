/* The public calls that find passages in slices. */
#include "base/system/clock.h"
#include "search/passages/passage_walk.h"

#include <string.h>

struct dynsa_passage_search {
    struct listener listener;
    dynsa_text *text;
    bool is_begun, edited_since;
    size_t revision;     /* of the versions, which can change without an edit */
    dynsa_status status; /* OK, PENDING or LIMIT */
    struct passage_walk walk;
    dynsa_past_match *found;
    size_t count, capacity;
    size_t query_count;
    const dynsa_query *queries[];
};

static size_t passage_search_size(size_t query_count) {
    return sizeof(dynsa_passage_search) + query_count * sizeof(dynsa_query *);
}

static void passage_search_notice(struct listener *listener, size_t offset, size_t old_length,
                                  size_t new_length) {
    (void)offset, (void)old_length, (void)new_length;
    CONTAINER_OF(listener, dynsa_passage_search, listener)->edited_since = true;
}

dynsa_status dynsa_passage_search_new(dynsa_text *text, const dynsa_query *const *queries,
                                      size_t count, dynsa_passage_search **out) {
    if (!text || !out || (!queries && count))
        return DYNSA_ERROR_ARGUMENT;
    if (count > DYNSA_PASSAGE_QUERY_LIMIT)
        return DYNSA_ERROR_LIMIT;
    for (size_t i = 0; i < count; i++)
        if (!queries[i])
            return DYNSA_ERROR_ARGUMENT;
    dynsa_passage_search *search =
        memory_alloc_zeroed(&text->memory, 1, passage_search_size(count));
    if (!search)
        return DYNSA_ERROR_MEMORY;
    search->listener.notice = passage_search_notice;
    search->text = text;
    for (; search->query_count < count; search->query_count++)
        search->queries[search->query_count] = queries[search->query_count];
    list_append(&text->listeners, &search->listener.link);
    *out = search;
    return DYNSA_OK;
}

static void end_passage_search(dynsa_passage_search *search) {
    if (search->is_begun)
        passage_walk_close(&search->walk);
    search->is_begun = false;
    search->count = 0;
}

void dynsa_passage_search_free(dynsa_passage_search *search) {
    if (!search)
        return;
    struct memory *memory = &search->text->memory;
    end_passage_search(search);
    link_remove(&search->listener.link);
    memory_free(memory, search->found, search->capacity, sizeof *search->found);
    memory_free(memory, search, 1, passage_search_size(search->query_count));
}

static bool passage_search_is_current(const dynsa_passage_search *search) {
    return search->is_begun && !search->edited_since &&
           search->revision == search->text->versions.revision;
}

static dynsa_status begin_passage_search(dynsa_passage_search *search) {
    dynsa_text *text = search->text;
    end_passage_search(search);
    search->is_begun = true;
    search->edited_since = false;
    search->revision = text->versions.revision;
    return passage_walk_open(&search->walk, &text->memory, text, search->queries,
                             search->query_count)
               ? DYNSA_PENDING
               : DYNSA_ERROR_MEMORY;
}

/* DYNSA_PENDING, DYNSA_OK at the end, or an error. */
static dynsa_status passage_search_step(dynsa_passage_search *search) {
    dynsa_past_match *grown = memory_grow(&search->text->memory, search->found, &search->capacity,
                                          search->count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    search->found = grown;
    const dynsa_status status = passage_walk_step(&search->walk, &grown[search->count]);
    search->count += status == DYNSA_OK;
    if (status == DYNSA_OK || status == DYNSA_NOT_FOUND)
        return status == DYNSA_OK ? DYNSA_PENDING : DYNSA_OK;
    return status;
}

dynsa_status dynsa_passage_search_advance(dynsa_passage_search *search, uint64_t microseconds) {
    const dynsa_status status = search ? text_history_status(search->text) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    const uint64_t deadline = clock_deadline(microseconds);
    if (!passage_search_is_current(search))
        search->status = begin_passage_search(search);
    passage_walk_refresh(&search->walk);
    for (bool goes_on = true; goes_on && search->status == DYNSA_PENDING;
         goes_on = !clock_has_passed(deadline))
        search->status = passage_search_step(search);
    if (search->status == DYNSA_ERROR_MEMORY)
        end_passage_search(search);
    return text_final_status(search->text, search->status);
}

dynsa_status dynsa_passage_search_find(const dynsa_passage_search *search, size_t skipped,
                                       dynsa_past_match *out, size_t capacity, size_t *total) {
    if (!search || !total || (!out && capacity))
        return DYNSA_ERROR_ARGUMENT;
    const bool is_current = passage_search_is_current(search);
    const dynsa_status status =
        text_final_status(search->text, is_current ? search->status : DYNSA_PENDING);
    if (status != DYNSA_OK && status != DYNSA_PENDING)
        return status;
    *total = is_current ? search->count : 0;
    const size_t count = min_size(capacity, minus(*total, skipped));
    if (count)
        memcpy(out, search->found + skipped, count * sizeof *out);
    return status;
}
