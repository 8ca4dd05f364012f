#include "search/live/direct.h"

#include "search/find/count.h"

/* In nanoseconds: the cost of recounting blocks after a keystroke, and the most that finding the
 * first k may cost. */
#define BLOCKS_COST TUNED(10000.0, 40.0)
#define MOST_RANK_COST TUNED(1e7, 200.0)

static bool count_directly(struct search *search, uint64_t microseconds, bool is_edited,
                           size_t *count) {
    const double budget = 1000.0 * (double)microseconds + BLOCKS_COST;
    const double most = is_edited ? BLOCKS_COST : MOST_RANK_COST;
    const bool may_scan =
        !is_edited && planner_scan_cost(search, search->scanner.reader.length / 2) < most;
    return (may_scan || planner_listing_cost(search) < most) &&
           count_quickly(search, budget, count);
}

bool direct_counts_begin(struct direct_counts *counts, const dynsa_text *text,
                         const dynsa_query *query, uint64_t microseconds, bool is_edited) {
    struct search search;
    if (query->regex || !query->length || !search_open(&search, text, query))
        return false;
    *counts = (struct direct_counts){text, query, .last = &counts->room};
    const bool is_counted = count_directly(&search, microseconds, is_edited, &counts->total);
    search_close(&search);
    return is_counted && !index_is_damaged(&text->index) &&
           counts->total <= rope_length(text->rope);
}

static size_t distance_between(size_t a, size_t b) {
    return a < b ? b - a : a - b;
}

static dynsa_status count_directly_before(const struct direct_counts *counts, size_t offset,
                                          size_t *out) {
    const size_t length = rope_length(counts->text->rope);
    struct known_rank *last = counts->last;
    size_t from = offset < length - offset ? 0 : length;
    size_t before = from ? counts->total : 0;
    if (offset == from) {
        *out = before;
        return DYNSA_OK;
    }
    const bool has_last = !atomic_exchange(&last->is_taken, true);
    if (has_last && distance_between(last->offset, offset) < distance_between(from, offset)) {
        from = last->offset;
        before = last->before;
    }
    size_t between = 0;
    const dynsa_status status = dynsa_text_count(
        counts->text, counts->query, min_size(from, offset), max_size(from, offset), &between);
    *out = from < offset ? before + between : minus(before, between);
    if (has_last && status == DYNSA_OK) {
        last->offset = offset;
        last->before = *out;
    }
    if (has_last)
        atomic_store(&last->is_taken, false);
    return status;
}

dynsa_status direct_counts_get(const struct direct_counts *counts, struct range range,
                               size_t *count) {
    dynsa_status status = search_check_range(counts->text, counts->query, &range);
    if (status != DYNSA_OK)
        return status;
    if (range.from && range.to < rope_length(counts->text->rope))
        return dynsa_text_count(counts->text, counts->query, range.from, range.to, count);
    size_t before = 0;
    status = count_directly_before(counts, range.from ? range.from : range.to, &before);
    if (status == DYNSA_OK)
        *count = range.from ? minus(counts->total, before) : before;
    return status;
}
