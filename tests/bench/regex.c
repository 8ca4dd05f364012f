/* Regular expressions and live searches, against PCRE2's JIT on the flat bytes. */
#include "bench/bench.h"
#include "bench/searches.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <math.h>
#include <pcre2.h>

enum { ROUNDS = 3, KEYS = 301, MOST_MATCHES = MEGABYTE };

static dynsa_query *compile(const char *pattern) {
    dynsa_query *query = NULL;
    CHECK_OK(dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query));
    return query;
}

/* Its compiling is left out. None of the searches matches the empty string. */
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
    const double start = seconds();
    for (at = *count = 0; *count < MOST_MATCHES &&
                          pcre2_jit_match(code, corpus.bytes, corpus.length, at, 0, data, NULL) > 0;
         at = ends[1])
        out[(*count)++] = (dynsa_match){ends[0], ends[1] - ends[0]};
    const double time = seconds() - start;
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

void bench_regex(struct corpus corpus) {
    double built = 0;
    dynsa_text *texts[] = {build_text(corpus, &built), borrow_text(corpus)};
    dynsa_match *matches = memset(take(2 * (size_t)MOST_MATCHES, sizeof *matches), 1,
                                  2 * sizeof *matches * MOST_MATCHES);
    double logs[2] = {0, 0};
    for (size_t i = 0; i < SEARCH_COUNT; i++) {
        double times[3][ROUNDS];
        for (size_t round = 0, count = 0; round < ROUNDS; round++) {
            times[2][round] = time_peer(corpus, SEARCHES[i], matches, &count);
            for (size_t kind = 0; kind < 2; kind++)
                times[kind][round] =
                    time_find_all(texts[kind], SEARCHES[i], matches, count, matches + MOST_MATCHES);
        }
        const struct corpus row = {SEARCHES[i], NULL, corpus.length};
        const double peer = median(times[2], ROUNDS);
        report(row, "find-all", median(times[0], ROUNDS), "PCRE2", peer);
        report(row, "with no index", median(times[1], ROUNDS), "PCRE2", peer);
        report(row, "a key, then k and n", time_keys(texts[0], SEARCHES[i]), "PCRE2", peer);
        race_ripgrep(row, corpus.name, SEARCHES[i], true);
        logs[0] += log(median(times[0], ROUNDS)) / FIRST_GROUP;
        logs[1] += log(peer) / FIRST_GROUP;
        if (i + 1 == FIRST_GROUP)
            report((struct corpus){"their geometric mean", NULL, corpus.length}, "find-all",
                   exp(logs[0]), "PCRE2", exp(logs[1]));
    }
    race_ripgrep((struct corpus){"a plain identifier", NULL, corpus.length}, corpus.name,
                 "platform_device_register", false);
}
