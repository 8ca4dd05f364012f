/* Searching the history of a large text. */
#include "bench/bench.h"

enum { PATTERNS = 101 };

/* The median time to list all lost matches of patterns drawn from `source`. */
static double search_time(const dynsa_text *text, struct corpus source) {
    enum { CAPACITY = 1 << 22 };
    dynsa_past_match *out = take(CAPACITY, sizeof *out);
    double times[PATTERNS];
    size_t total = 0;
    for (size_t i = 0; i < PATTERNS; i++) {
        const struct pattern pattern = draw_pattern(source, i);
        dynsa_query *query = NULL;
        size_t found = 0;
        const double start = seconds();
        CHECK_OK(dynsa_query_new(NULL, pattern.bytes, pattern.length, 0, &query));
        CHECK_OK(dynsa_text_find_history(text, query, out, CAPACITY, &found));
        dynsa_query_free(query);
        times[i] = seconds() - start;
        total += found;
    }
    CHECK(total > 0);
    free(out);
    return median(times, PATTERNS);
}

static void report_search(struct corpus label, const dynsa_text *text, struct corpus past) {
    double times[PATTERNS];
    for (size_t i = 0; i < PATTERNS; i++) {
        const double start = seconds();
        (void)memmem_loop(past, draw_pattern(past, i), 0, NULL);
        times[i] = seconds() - start;
    }
    report(label, "history search", search_time(text, past), "memmem", median(times, PATTERNS));
}

void bench_deletions(struct corpus corpus) {
    enum { DELETIONS = 1000, SIZE = 50000 };
    dynsa_text *text = borrow_text(corpus);
    uint8_t *deleted = take(DELETIONS, SIZE);
    uint64_t state = 3;
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    for (size_t i = 0; i < DELETIONS; i++) {
        const size_t offset = random_below(&state, dynsa_text_length(text) - SIZE);
        CHECK_OK(dynsa_text_read(text, offset, SIZE, deleted + i * SIZE));
        CHECK_OK(dynsa_text_replace(text, offset, SIZE, NULL, 0));
        CHECK_OK(dynsa_text_commit(text, NULL));
        CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    }
    report_search(corpus, text, (struct corpus){"", deleted, (size_t)DELETIONS * SIZE});
    dynsa_text_free(text);
    free(deleted);
}

/* Each step replaces a letter, and so leaves the later matches as they were. */
void bench_small_steps(struct corpus corpus) {
    enum { STEPS = 1000, ROUNDS = 5 };
    static const char *const CROSSING[] = {"\"[^\"]*\"", "\\{[^}]*\\}", "(?s)/\\*.*?\\*/",
                                           "[^@]+@[^@]+\\.com"};
    double built = 0;
    dynsa_text *text = build_text(corpus, &built);
    uint64_t state = 3;
    for (size_t made = 0; made < STEPS;) {
        const size_t at = random_below(&state, corpus.length);
        if (corpus.bytes[at] != 'e')
            continue;
        CHECK_OK(dynsa_text_replace(text, at, 1, "E", 1));
        CHECK_OK(dynsa_text_commit(text, NULL));
        made++;
    }
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    for (size_t i = 0; i < COUNT_OF(CROSSING); i++) {
        double times[2][ROUNDS];
        dynsa_query *query = NULL;
        CHECK_OK(dynsa_query_new_regex(NULL, CROSSING[i], strlen(CROSSING[i]), 0, NULL, &query));
        for (size_t round = 0, count = 0; round < ROUNDS; round++) {
            const double start = seconds();
            CHECK_OK(dynsa_text_count_history(text, query, &count));
            times[0][round] = seconds() - start;
            CHECK_OK(dynsa_text_count(text, query, 0, DYNSA_END, &count));
            times[1][round] = seconds() - start - times[0][round];
        }
        report((struct corpus){CROSSING[i], NULL, corpus.length}, "history of 1,000 small steps",
               median(times[0], ROUNDS), "a count", median(times[1], ROUNDS));
        dynsa_query_free(query);
    }
    dynsa_text_free(text);
}
