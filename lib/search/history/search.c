/* The public calls that search history in slices.
 *
 * A plain pattern with few matches is answered at once from the records. Any other search walks
 * through history in order, and keeps only the ranges that have matches, each with its rank. To
 * list matches, it reads those ranges again. */
#include "base/system/clock.h"
#include "search/history/records.h"
#include "search/history/walk.h"

enum {
    MOST_LISTED = TUNED(512, 3),
    /* The first slice may spend this much on the index and the records, whatever its budget. */
    LEAST_MICROSECONDS = TUNED(250, 4)
};

struct ranked_range {
    struct history_range range;
    size_t rank; /* of its first match */
};

struct dynsa_history_search {
    struct listener listener;
    dynsa_text *text;
    const dynsa_query *query;
    /* FRESH -> LISTED, or FRESH -> WALKING; and back to FRESH after a change. */
    enum { FRESH, LISTED, WALKING } phase;
    bool edited_since;
    size_t revision;     /* of the versions, which can change without an edit */
    dynsa_status status; /* OK, PENDING or LIMIT */
    size_t count;

    dynsa_past_match listed[MOST_LISTED];

    struct history_walk walk;
    struct counter_state counting;
    struct ranked_range *ranges;
    size_t range_count, range_capacity;
};

static bool is_up_to_date(const dynsa_history_search *search) {
    return search->phase != FRESH && !search->edited_since &&
           search->revision == search->text->versions.revision;
}

static void history_search_notice(struct listener *listener, size_t offset, size_t old_length,
                                  size_t new_length) {
    (void)offset, (void)old_length, (void)new_length;
    CONTAINER_OF(listener, dynsa_history_search, listener)->edited_since = true;
}

dynsa_status dynsa_history_search_new(dynsa_text *text, const dynsa_query *query,
                                      dynsa_history_search **out) {
    if (!text || !query || !out)
        return DYNSA_ERROR_ARGUMENT;
    dynsa_history_search *search = memory_alloc_zeroed(&text->memory, 1, sizeof *search);
    if (!search)
        return DYNSA_ERROR_MEMORY;
    search->listener.notice = history_search_notice;
    search->text = text;
    search->query = query;
    list_append(&text->listeners, &search->listener.link);
    *out = search;
    return DYNSA_OK;
}

static void make_fresh(dynsa_history_search *search) {
    if (search->phase == WALKING)
        history_walk_end(&search->walk);
    memory_free(&search->text->memory, search->ranges, search->range_capacity,
                sizeof *search->ranges);
    search->ranges = NULL;
    search->range_count = search->range_capacity = search->count = 0;
    search->phase = FRESH;
}

void dynsa_history_search_free(dynsa_history_search *search) {
    if (!search)
        return;
    make_fresh(search);
    link_remove(&search->listener.link);
    memory_free(&search->text->memory, search, 1, sizeof *search);
}

static dynsa_status begin_history_search(dynsa_history_search *search, uint64_t microseconds) {
    dynsa_text *text = search->text;
    const dynsa_query *query = search->query;
    const double budget =
        1000.0 * (double)(microseconds > LEAST_MICROSECONDS ? microseconds : LEAST_MICROSECONDS);
    struct newest all = {.out = search->listed, .capacity = MOST_LISTED};
    make_fresh(search);
    const dynsa_status status = query->regex || (query->length && query->route == BY_SCAN)
                                    ? DYNSA_NOT_FOUND
                                : query->length ? records_find_quickly(text, query, budget, &all)
                                                : DYNSA_OK;
    if (status == DYNSA_ERROR_MEMORY)
        return status;
    search->phase = status == DYNSA_OK ? LISTED : WALKING;
    search->status = status == DYNSA_OK ? DYNSA_OK : DYNSA_PENDING;
    search->revision = text->versions.revision;
    search->edited_since = false;
    search->counting = (struct counter_state){0};
    if (search->phase == LISTED)
        search->count = newest_sort(&all);
    else
        history_walk_begin(&search->walk, &text->memory, text, query, budget);
    return DYNSA_OK;
}

/* Grows the list first, since a step of the walk cannot be taken back. */
static dynsa_status history_search_step(dynsa_history_search *search, struct counter *counter) {
    struct ranked_range *grown =
        memory_grow(&search->text->memory, search->ranges, &search->range_capacity,
                    search->range_count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    search->ranges = grown;
    struct newest found = {0};
    struct ranked_range *next = &grown[search->range_count];
    const dynsa_status status =
        history_walk_step(&search->walk, counter, &found, SIZE_MAX, &next->range);
    if (status == DYNSA_OK && found.count) {
        next->rank = search->count;
        search->range_count++;
        search->count += found.count;
    }
    return status;
}

static dynsa_status walk_until(dynsa_history_search *search, uint64_t deadline) {
    struct counter counter;
    if (!counter_open(&counter, search->text, search->query))
        return DYNSA_ERROR_MEMORY;
    history_walk_resume(&search->walk, &counter); /* the saved state belongs to its version */
    counter_resume(&counter, &search->counting, deadline);
    dynsa_status status = DYNSA_OK;
    do
        status = history_search_step(search, &counter);
    while (status == DYNSA_OK && !clock_has_passed(deadline));
    counter_suspend(&counter, &search->counting);
    counter_close(&counter);
    if (search->walk.rewinder.past.source.failed) {
        make_fresh(search);
        return DYNSA_ERROR_MEMORY;
    }
    if (status == DYNSA_NOT_FOUND || status == DYNSA_ERROR_LIMIT)
        search->status = status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
    return status == DYNSA_ERROR_MEMORY ? status : search->status;
}

dynsa_status dynsa_history_search_advance(dynsa_history_search *search, uint64_t microseconds) {
    if (!search)
        return DYNSA_ERROR_ARGUMENT;
    const uint64_t deadline = clock_deadline(microseconds);
    dynsa_status status = text_history_status(search->text);
    if (status == DYNSA_OK && !is_up_to_date(search))
        status = begin_history_search(search, microseconds);
    if (status == DYNSA_OK)
        status = search->status == DYNSA_PENDING ? walk_until(search, deadline) : search->status;
    return text_final_status(search->text, status);
}

dynsa_status dynsa_history_search_count(const dynsa_history_search *search, size_t *count) {
    if (!search || !count)
        return DYNSA_ERROR_ARGUMENT;
    const bool current = is_up_to_date(search);
    const dynsa_status status =
        text_final_status(search->text, current ? search->status : DYNSA_PENDING);
    if (status == DYNSA_OK || status == DYNSA_PENDING)
        *count = current ? search->count : 0;
    return status;
}

/* The range that has the match of this rank. */
static const struct ranked_range *range_at(const dynsa_history_search *search, size_t rank) {
    ASSERT(search->range_count > 0 && search->ranges->rank <= rank);
    const struct ranked_range *at = search->ranges;
    for (size_t count = search->range_count; count > 1; count -= count / 2)
        at += at[count / 2].rank <= rank ? count / 2 : 0;
    return at;
}

/* Lists `count` matches after the first `skipped`, all of which the walk has counted. */
static dynsa_status read_page(const dynsa_history_search *search, size_t skipped,
                              dynsa_past_match *out, size_t count) {
    ASSERT(search->phase == WALKING && skipped + count <= search->count);
    struct counter counter;
    if (text_is_damaged(search->text))
        return text_status(search->text);
    if (!counter_open(&counter, search->text, search->query))
        return DYNSA_ERROR_MEMORY;
    struct memory scratch = memory_open(search->text->memory.allocator);
    struct rewinder rewinder;
    rewinder_open(&rewinder, &search->text->versions, &scratch);
    const struct ranked_range *at = range_at(search, skipped);
    struct newest page = {.out = out, .capacity = count, .ignored = skipped - at->rank};
    dynsa_status status = DYNSA_OK;
    for (; page.count < count && status == DYNSA_OK && at < search->ranges + search->range_count;
         at++)
        status = history_range_read(search->text, &rewinder, &counter, &at->range, &page, count);
    rewinder_close(&rewinder);
    counter_close(&counter);
    (void)newest_sort(&page);
    return text_final_status(search->text, status);
}

dynsa_status dynsa_history_search_find(const dynsa_history_search *search, size_t skipped,
                                       dynsa_past_match *out, size_t capacity, size_t *found) {
    size_t known = 0;
    const dynsa_status so_far = found && (out || !capacity)
                                    ? dynsa_history_search_count(search, &known)
                                    : DYNSA_ERROR_ARGUMENT;
    if (so_far != DYNSA_OK && so_far != DYNSA_PENDING)
        return so_far;
    const size_t count = min_size(capacity, minus(known, skipped));
    for (size_t i = 0; search->phase == LISTED && i < count; i++)
        out[i] = search->listed[skipped + i];
    const dynsa_status status =
        count && search->phase == WALKING ? read_page(search, skipped, out, count) : DYNSA_OK;
    if (status != DYNSA_OK)
        return status;
    *found = count;
    return count == capacity ? DYNSA_OK : so_far;
}
