#include "model/live_searches.h"

#include "model/allocator.h"
#include "model/compare.h"

void live_searches_begin(struct live_searches *live, dynsa_text *text, struct bytes pattern,
                         unsigned flags) {
    live_searches_end(live);
    say("begin a live search");
    *live = (struct live_searches){pattern, flags, make_query(pattern, flags, NULL), NULL, NULL};
    if (live->query)
        (void)REFUSED(dynsa_search_new(text, live->query, &live->search), DYNSA_OK);
    if (live->query)
        (void)REFUSED(dynsa_history_search_new(text, live->query, &live->history), DYNSA_OK);
}

void live_searches_end(struct live_searches *live) {
    dynsa_search_free(live->search);
    dynsa_history_search_free(live->history);
    dynsa_query_free(live->query);
    free(live->pattern.data);
    *live = (struct live_searches){0};
}

static void compare_count(const dynsa_search *search, dynsa_status expected, struct matches all,
                          size_t from, size_t to) {
    size_t count = 0;
    say("  from %zu to %zu", from, to);
    all = matches_within(all, from, to);
    if (REFUSED(dynsa_search_count(search, from, to, &count), expected) || expected != DYNSA_OK)
        return;
    CHECK_EQUAL(count, all.count);
    dynsa_match out[5];
    if (!REFUSED(dynsa_search_find(search, from, to, out, COUNT_OF(out), &count), DYNSA_OK))
        CHECK(count == min_size(all.count, COUNT_OF(out)) &&
              memcmp(out, all.at, count * sizeof *out) == 0);
    if (!REFUSED(dynsa_search_find_last(search, from, to, out),
                 all.count ? DYNSA_OK : DYNSA_NOT_FOUND))
        CHECK(!all.count || memcmp(out, all.at + all.count - 1, sizeof *out) == 0);
}

void live_searches_compare(struct live_searches *live, struct script *script, struct bytes bytes) {
    if (!live->search)
        return;
    const struct matches all = naive_matches(bytes, live->pattern, live->flags);
    const size_t calls = one_in(script, 3) ? 1 + choose(script, 6) : 0;
    say("advance a live search, %zu steps", calls);
    dynsa_status status = DYNSA_PENDING;
    for (size_t i = 0; !all.unknown && status == DYNSA_PENDING && i < max_size(calls, 1); i++)
        status = ATTEMPT(dynsa_search_advance(live->search, calls ? 0 : DYNSA_UNTIL_DONE));
    if (!all.unknown && status != DYNSA_ERROR_MEMORY) {
        CHECK(status == DYNSA_OK || (status == DYNSA_PENDING && calls));
        const size_t from = choose(script, bytes.length + 1);
        compare_count(live->search, status, all, 0, DYNSA_END);
        compare_count(live->search, status, all, 0, from);
        compare_count(live->search, status, all, from,
                      from + choose(script, bytes.length - from + 1));
    }
    free(all.at);
}

static void compare_page(const dynsa_history_search *search, struct script *script,
                         const dynsa_past_match *lost, size_t total) {
    size_t known = 0;
    size_t found = 0;
    const dynsa_status status = dynsa_history_search_count(search, &known);
    CHECK(status == DYNSA_OK ? known == total : status == DYNSA_PENDING && known <= total);
    const size_t skipped = choose_length(script, known + 1);
    const size_t capacity = one_in(script, 2) ? total + 1 : choose(script, 5);
    const size_t expected = min_size(capacity, minus(known, skipped));
    dynsa_past_match *page = take(capacity, sizeof *page);
    say("  %zu of %zu are known; a page of %zu after %zu", known, total, capacity, skipped);
    if (!REFUSED(dynsa_history_search_find(search, skipped, page, capacity, &found),
                 expected == capacity ? DYNSA_OK : status)) {
        CHECK_EQUAL(found, expected);
        CHECK(!found || memcmp(page, lost + skipped, found * sizeof *page) == 0);
    }
    free(page);
}

void live_searches_compare_history(struct live_searches *live, struct script *script,
                                   const struct history_model *model) {
    size_t total = 0;
    dynsa_past_match *lost =
        live->history ? history_model_lost(model, live->pattern, live->flags, &total) : NULL;
    if (!lost)
        return;
    compare_page(live->history, script, lost, total);
    const size_t calls = one_in(script, 4)   ? 0
                         : one_in(script, 2) ? SIZE_MAX
                                             : 1 + choose(script, 30);
    say("advance a search of history, %zu steps", calls);
    dynsa_status status = DYNSA_PENDING;
    for (size_t i = 0; status == DYNSA_PENDING && i < max_size(calls, 1); i++)
        status = ATTEMPT(dynsa_history_search_advance(live->history, calls ? 0 : DYNSA_UNTIL_DONE));
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_MEMORY || (status == DYNSA_PENDING && calls));
    compare_page(live->history, script, lost, total);
    free(lost);
}
