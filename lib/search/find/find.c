/* The public calls that find in the current text. */
#include "search/find/regex_search.h"

#include "search/find/count.h"

static bool collect_match(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    collector_add(context, match.offset, match.length);
    return !collector_full(context);
}

static dynsa_status gather_once(const dynsa_text *text, const dynsa_query *query,
                                struct range range, struct collector *collector) {
    if (range.from == range.to || !collector->capacity || (!query->regex && !query->length))
        return DYNSA_OK;
    if (query->regex)
        return regex_search(text, query, range, collector->capacity < 1000, collect_match,
                            collector);
    struct search search;
    if (!search_open(&search, text, query))
        return DYNSA_ERROR_MEMORY;
    collector->count = collector->out
                           ? planner_list(&search, range, collector->out, collector->capacity)
                           : count_matches(&search, range);
    search_close(&search);
    /* Only a damaged index gives more matches than there are starts. */
    if (collector->count > range.to - range.from)
        index_report_damage(&text->index);
    return DYNSA_OK;
}

/* Counts the matches, and lists them if there is an array. */
static dynsa_status gather(const dynsa_text *text, const dynsa_query *query, struct range range,
                           dynsa_match *out, size_t capacity, size_t *count) {
    dynsa_status status = count ? search_check_range(text, query, &range) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    struct collector collector = {0};
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);) {
        collector = (struct collector){.out = out, .capacity = capacity};
        status = text_final_status(text, gather_once(text, query, range, &collector));
    }
    if (status == DYNSA_OK)
        *count = collector.count;
    return status;
}

dynsa_status dynsa_text_count(const dynsa_text *text, const dynsa_query *query, size_t from,
                              size_t to, size_t *count) {
    return gather(text, query, (struct range){from, to}, NULL, SIZE_MAX, count);
}

dynsa_status dynsa_text_find(const dynsa_text *text, const dynsa_query *query, size_t from,
                             size_t to, dynsa_match *out, size_t capacity, size_t *found) {
    return gather(text, query, (struct range){from, to}, out, capacity,
                  out || !capacity ? found : NULL);
}

/* Searches backwards, in windows that grow. If each window would have to be read from the start of
 * the text, it takes the whole range at once. */
static dynsa_status regex_search_last(const dynsa_text *text, const dynsa_query *query,
                                      struct range range, dynsa_match *out) {
    size_t window = reach_is_endless(&query->regex->reach) ? SIZE_MAX : TUNED(1024, 4);
    for (; range.from < range.to; window = min_size(window, SIZE_MAX / 8) * 8) {
        const struct range part = {max_size(range.from, minus(range.to, window)), range.to};
        struct collector all = {.capacity = SIZE_MAX};
        const dynsa_status status = regex_search(text, query, part, false, collect_match, &all);
        if (status == DYNSA_OK && all.count)
            *out = all.last;
        if (status != DYNSA_OK || all.count)
            return status;
        range.to = part.from;
    }
    return DYNSA_NOT_FOUND;
}

static dynsa_status find_last(const dynsa_text *text, const dynsa_query *query, struct range range,
                              dynsa_match *out) {
    if (range.from == range.to || !query->length)
        return DYNSA_NOT_FOUND;
    struct search search;
    if (!search_open(&search, text, query))
        return DYNSA_ERROR_MEMORY;
    const bool found = planner_last(&search, range, out);
    search_close(&search);
    return found ? DYNSA_OK : DYNSA_NOT_FOUND;
}

dynsa_status dynsa_text_find_last(const dynsa_text *text, const dynsa_query *query, size_t from,
                                  size_t to, dynsa_match *out) {
    struct range range = {from, to};
    dynsa_status status = out ? search_check_range(text, query, &range) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    for (struct attempts attempts = {0}; index_attempt(&text->index, &attempts);)
        status = (query->regex ? regex_search_last : find_last)(text, query, range, out);
    return text_final_status(text, status);
}
