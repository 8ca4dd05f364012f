#include "model/watch.h"

#include "model/ledger.h"
#include "model/referee.h"

void watch_begin(struct watch *watch, dynsa_text *text, struct bytes pattern, unsigned flags) {
    watch_end(watch);
    say("begin a live search");
    *watch = (struct watch){pattern, flags, make_query(pattern, flags, NULL), NULL};
    if (watch->query)
        (void)REFUSED(dynsa_search_new(text, watch->query, &watch->search), DYNSA_OK);
}

void watch_end(struct watch *watch) {
    dynsa_search_free(watch->search);
    dynsa_query_free(watch->query);
    free(watch->pattern.data);
    *watch = (struct watch){0};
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

void watch_compare(struct watch *watch, struct script *script, struct bytes bytes) {
    if (!watch->search)
        return;
    const struct matches all = naive_matches(bytes, watch->pattern, watch->flags);
    const size_t calls = one_in(script, 3) ? 1 + choose(script, 6) : 0;
    say("advance a live search, %zu steps", calls);
    dynsa_status status = DYNSA_PENDING;
    for (size_t i = 0; !all.unknown && status == DYNSA_PENDING && i < max_size(calls, 1); i++)
        status = ATTEMPT(dynsa_search_advance(watch->search, calls ? 0 : DYNSA_UNTIL_DONE));
    if (!all.unknown && status != DYNSA_ERROR_MEMORY) {
        CHECK(status == DYNSA_OK || (status == DYNSA_PENDING && calls));
        const size_t from = choose(script, bytes.length + 1);
        compare_count(watch->search, status, all, 0, DYNSA_END);
        compare_count(watch->search, status, all, 0, from);
        compare_count(watch->search, status, all, from,
                      from + choose(script, bytes.length - from + 1));
    }
    free(all.at);
}
