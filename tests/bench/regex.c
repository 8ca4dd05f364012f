/* Regular expressions and live searches, against PCRE2's JIT on the flat bytes. */
#include "bench/bench.h"
#include "bench/searches.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <math.h>
#include <pcre2.h>
#include <stdio.h>

enum { ROUNDS = 3, KEYS = 301, MOST_MATCHES = MEGABYTE };

static dynsa_query *compile(const char *pattern) {
    dynsa_query *query = NULL;
    CHECK_OK(dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query));
    return query;
}

/* Its compiling is left out, and it has no limits. None of the searches matches the empty string.
 */
static double time_peer(struct corpus corpus, const char *pattern, dynsa_match *out,
                        size_t *count) {
    int error = 0;
    size_t at = 0;
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    pcre2_code *code = pcre2_compile(
        (PCRE2_SPTR)pattern, strlen(pattern),
        PCRE2_UTF | PCRE2_UCP | PCRE2_MULTILINE | PCRE2_MATCH_INVALID_UTF, &error, &at, context);
    CHECK(code && pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0);
    pcre2_match_data *data = pcre2_match_data_create_from_pattern(code, NULL);
    const size_t *ends = pcre2_get_ovector_pointer(data);
    pcre2_match_context *limits = pcre2_match_context_create(NULL);
    pcre2_jit_stack *stack = pcre2_jit_stack_create(MEGABYTE, (size_t)128 * MEGABYTE, NULL);
    pcre2_set_match_limit(limits, INT32_MAX);
    pcre2_jit_stack_assign(limits, NULL, stack);
    int result = 0;
    const double start = seconds();
    for (at = *count = 0;
         *count < MOST_MATCHES &&
         (result = pcre2_jit_match(code, corpus.bytes, corpus.length, at, 0, data, limits)) > 0;
         at = ends[1])
        out[(*count)++] = (dynsa_match){ends[0], ends[1] - ends[0]};
    const double time = seconds() - start;
    CHECK(result >= PCRE2_ERROR_NOMATCH);
    pcre2_jit_stack_free(stack);
    pcre2_match_context_free(limits);
    pcre2_match_data_free(data);
    pcre2_code_free(code);
    pcre2_compile_context_free(context);
    return time;
}

static double time_find_all(const dynsa_text *text, const char *pattern,
                            const dynsa_match *expected, size_t count, dynsa_match *out) {
    size_t found = 0;
    const double start = seconds();
    dynsa_query *query = compile(pattern);
    CHECK_OK(dynsa_text_find(text, query, 0, DYNSA_END, out, MOST_MATCHES, &found));
    dynsa_query_free(query);
    const double time = seconds() - start;
    CHECK(found == count && memcmp(out, expected, count * sizeof *out) == 0);
    return time;
}

/* Types at a new place each 30 keys, and undoes it all. */
static double time_keys(dynsa_text *text, const char *pattern) {
    dynsa_query *query = compile(pattern);
    dynsa_search *search = NULL;
    CHECK_OK(dynsa_search_new(text, query, &search));
    CHECK_OK(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
    double times[KEYS];
    size_t counts[3];
    uint64_t state = 1;
    for (size_t key = 0, at = 0; key < KEYS; key++, at++) {
        at = key % 30 ? at : random_below(&state, dynsa_text_length(text));
        const double start = seconds();
        CHECK_OK(dynsa_text_replace(text, at, 0, &"static int x;\n"[key % 14], 1));
        CHECK_OK(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
        CHECK_OK(dynsa_search_count(search, 0, at + 1, &counts[0]));
        CHECK_OK(dynsa_search_count(search, 0, DYNSA_END, &counts[1]));
        times[key] = seconds() - start;
    }
    CHECK_OK(dynsa_text_count(text, query, 0, DYNSA_END, &counts[2]));
    CHECK_EQUAL(counts[1], counts[2]);
    dynsa_search_free(search);
    dynsa_query_free(query);
    CHECK_OK(dynsa_text_undo(text));
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    return median(times, KEYS);
}

static void race_ripgrep(struct corpus row, const char *file, const char *pattern, bool regex) {
    const struct path editor = path_in(programs, "dynsa-edit");
    const struct path path = path_in(corpora, file);
    const char *const own[] = {editor.text, regex ? "-Ec" : "-c", "--find", pattern, path.text,
                               NULL};
    const char *const peer[] = {"rg",
                                !regex ? "-F" : strstr(pattern, "\\n") ? "-PU" : "-P",
                                "--count-matches",
                                pattern,
                                path.text,
                                NULL};
    const struct race race = race_commands(own, peer, regex ? 5 : MOST_ROUNDS);
    report(row, "dynsa-edit --find", race.own, "ripgrep", race.peer);
}

/* Room for the peer's matches and for dynsa's, already paged in. */
static dynsa_match *take_matches(void) {
    return memset(take(2 * (size_t)MOST_MATCHES, sizeof(dynsa_match)), 1,
                  2 * sizeof(dynsa_match) * MOST_MATCHES);
}

struct times {
    double indexed, scanned, peer;
};

/* The medians of a few rounds, by turns. The texts are an indexed one and one that is not. */
static struct times race_peer(struct corpus corpus, dynsa_text *const texts[2], const char *pattern,
                              dynsa_match *matches) {
    double times[3][ROUNDS];
    for (size_t round = 0, count = 0; round < ROUNDS; round++) {
        times[2][round] = time_peer(corpus, pattern, matches, &count);
        for (size_t kind = 0; kind < 2; kind++)
            times[kind][round] =
                time_find_all(texts[kind], pattern, matches, count, matches + MOST_MATCHES);
    }
    return (struct times){median(times[0], ROUNDS), median(times[1], ROUNDS),
                          median(times[2], ROUNDS)};
}

void bench_long_tries(struct corpus corpus) {
    double built = 0;
    dynsa_text *texts[] = {build_text(corpus, &built), borrow_text(corpus)};
    dynsa_match *matches = take_matches();
    for (size_t i = 0; i < LONG_TRY_COUNT; i++) {
        const struct times times = race_peer(corpus, texts, LONG_TRIES[i], matches);
        const struct corpus row = {LONG_TRIES[i], NULL, corpus.length};
        char measure[64];
        (void)snprintf(measure, sizeof measure, "%s, indexed", corpus.name);
        report(row, measure, times.indexed, "PCRE2", times.peer);
        (void)snprintf(measure, sizeof measure, "%s, no index", corpus.name);
        report(row, measure, times.scanned, "PCRE2", times.peer);
    }
}

void bench_regex(struct corpus corpus) {
    double built = 0;
    dynsa_text *texts[] = {build_text(corpus, &built), borrow_text(corpus)};
    dynsa_match *matches = take_matches();
    double logs[2] = {0, 0};
    for (size_t i = 0; i < SEARCH_COUNT; i++) {
        const struct times times = race_peer(corpus, texts, SEARCHES[i], matches);
        const struct corpus row = {SEARCHES[i], NULL, corpus.length};
        const double peer = times.peer;
        report(row, "find-all", times.indexed, "PCRE2", peer);
        report(row, "with no index", times.scanned, "PCRE2", peer);
        report(row, "a key, then k and n", time_keys(texts[0], SEARCHES[i]), "PCRE2", peer);
        race_ripgrep(row, corpus.name, SEARCHES[i], true);
        logs[0] += log(times.indexed) / FIRST_GROUP;
        logs[1] += log(peer) / FIRST_GROUP;
        if (i + 1 == FIRST_GROUP)
            report((struct corpus){"their geometric mean", NULL, corpus.length}, "find-all",
                   exp(logs[0]), "PCRE2", exp(logs[1]));
    }
    race_ripgrep((struct corpus){"a plain identifier", NULL, corpus.length}, corpus.name,
                 "platform_device_register", false);
}
