#include "search/find/regex_search.h"

struct wanted_matches {
    struct range range;
    match_callback *take;
    void *context;
};

/* With \K, a match starts later than its try. */
static bool take_in_range(void *context, const struct matcher *matcher, dynsa_match match) {
    const struct wanted_matches *wanted = context;
    return match.offset < wanted->range.from ||
           (match.offset < wanted->range.to && wanted->take(wanted->context, matcher, match));
}

static void go_on(struct matcher *matcher, const dynsa_text *text, enum route route, size_t to) {
    /* A match may start before `to` and have its literal far after. */
    const struct range rest = {matcher->resume.at, matcher->reader.length};
    struct literal_hits hits;
    if (!literals_find_hits(&hits, matcher, text, route, rest,
                            minus(min_size(to, rest.to), rest.from))) {
        candidate_ranges_scan(matcher, to);
        return;
    }
    struct candidate_ranges ranges = literals_follow_hits(&hits, matcher, to);
    candidate_ranges_finish(&ranges);
    literals_free_hits(&hits, matcher);
}

dynsa_status regex_search(const dynsa_text *text, const dynsa_query *query, struct range range,
                          bool few, match_callback *take, void *context) {
    ASSERT(query->regex && range.from <= range.to && range.to <= rope_length(text->rope) + 1);
    const struct reader reader = reader_of_rope(text->rope);
    struct wanted_matches wanted = {range, take, context};
    struct matcher matcher;
    matcher_open(&matcher, query->regex, text->memory.allocator);
    cpu_budget_credit(&matcher.budget, range.from,
                      0); /* as a search of the whole text would have */
    const struct resume_state resume = candidate_ranges_resume_state(&matcher, reader, range.from);
    matcher_begin(&matcher, reader, resume, take_in_range, &wanted);
    const size_t near = TUNED(64 << 10, 20);
    if (few && query->route == CHEAPEST && range.from - resume.at < near)
        candidate_ranges_scan(&matcher, min_size(range.to, range.from + near));
    if (!matcher.stopped && matcher.resume.at < range.to)
        go_on(&matcher, text, query->route, range.to);
    matcher_close(&matcher);
    return matcher.status;
}
