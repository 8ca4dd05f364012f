/* What a long history costs, on real editing traces. ../README.md describes the method.
 *
 * It is a program of its own, so that it can also be linked with an earlier release. BASELINE is
 * then defined. */
#include "bench/bench.h"

#include "text/trace.h"

#include <ctype.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATTERNS = 101, ROUNDS = 21, UNDOS = 2000, VISITS = 201 };

struct replay {
    struct corpus edits, label;
    bool by_words;
    size_t keys, inserted;
    uint64_t state;
    int64_t time;
};

static void commit_step(struct replay *replay, dynsa_text *text) {
#ifdef BASELINE
    (void)replay;
    CHECK_OK(dynsa_text_commit(text, NULL));
#else
    CHECK_OK(dynsa_text_commit_at(text, replay->time, NULL));
#endif
}

/* A key comes 60 to 300 ms after the last, and 1 to 10 s later still after a jump of the cursor. */
static void type_trace(struct replay *replay, dynsa_text *text) {
    struct trace trace = {.rest = (const char *)replay->edits.bytes,
                          .end = (const char *)replay->edits.bytes + replay->edits.length};
    while (trace_next(&trace)) {
        if (trace.jumps) {
            commit_step(replay, text);
            replay->time += 1000000 + (int64_t)random_below(&replay->state, 9000000);
        }
        replay->time += 60000 + (int64_t)random_below(&replay->state, 240000);
        CHECK_OK(
            dynsa_text_replace(text, trace.offset, trace.removed, trace.bytes, trace.inserted));
        if (!replay->by_words ||
            (trace.inserted && isspace((unsigned char)trace.bytes[trace.inserted - 1])))
            commit_step(replay, text);
        CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
        replay->keys++;
        replay->inserted += trace.inserted;
    }
    commit_step(replay, text);
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
}

static struct corpus current_bytes(const dynsa_text *text) {
    uint8_t *bytes = take(dynsa_text_length(text), 1);
    CHECK_OK(dynsa_text_read(text, 0, dynsa_text_length(text), bytes));
    return (struct corpus){"", bytes, dynsa_text_length(text)};
}

static double count_time(const dynsa_text *text, dynsa_query *query) {
    size_t count = 0;
    const double start = seconds();
    CHECK_OK(dynsa_text_count_history(text, query, &count));
    const double time = seconds() - start;
    dynsa_query_free(query);
    return time;
}

static double plain_search_time(const dynsa_text *text, struct corpus final, unsigned flags) {
    double times[PATTERNS];
    for (size_t i = 0; i < PATTERNS; i++) {
        const struct pattern pattern = draw_pattern(final, i);
        dynsa_query *query = NULL;
        CHECK_OK(dynsa_query_new(NULL, pattern.bytes, pattern.length, flags, &query));
        times[i] = count_time(text, query);
    }
    return median(times, PATTERNS);
}

static double regex_search_time(const dynsa_text *text) {
    static const char PATTERN[] = "re\\w+ing";
    dynsa_query *query = NULL;
    CHECK_OK(dynsa_query_new_regex(NULL, PATTERN, sizeof PATTERN - 1, 0, NULL, &query));
    return count_time(text, query);
}

static double undo_time(dynsa_text *text, bool catches_up) {
    const dynsa_version newest = dynsa_text_version(text, NULL);
    const double start = seconds();
    for (size_t i = 0; i < UNDOS; i++) {
        CHECK_OK(dynsa_text_undo(text));
        CHECK_OK(catches_up ? dynsa_text_index(text, DYNSA_UNTIL_DONE) : DYNSA_OK);
    }
    const double time = (seconds() - start) / UNDOS;
    CHECK_OK(dynsa_text_checkout(text, newest));
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    return time;
}

/* Each undo takes back a key that was just typed. */
static double recent_undo_time(dynsa_text *text) {
    double time = 0;
    for (size_t i = 0; i < UNDOS; i++) {
        for (size_t key = 0; key < 8; key++) {
            CHECK_OK(dynsa_text_replace(text, 100 + key, 0, "x", 1));
            CHECK_OK(dynsa_text_commit(text, NULL));
        }
        const double start = seconds();
        for (size_t key = 0; key < 8; key++)
            CHECK_OK(dynsa_text_undo(text));
        time += seconds() - start;
    }
    return time / UNDOS / 8;
}

static void report_reading(struct corpus label, dynsa_text *text, double key) {
    const dynsa_version newest = dynsa_text_version(text, NULL);
    double times[4][VISITS];
    uint64_t state = 1;
    for (size_t i = 0; i < VISITS; i++) {
        dynsa_version_info info;
        size_t found = 0;
        CHECK_OK(dynsa_text_versions(text, random_below(&state, newest - 2), &info, 1, &found));
        uint8_t *bytes = take(info.length, 1);
        const size_t line = min_size(info.length, 100);
        const size_t offset = random_below(&state, info.length - line + 1);
        double at[5] = {seconds()};
        CHECK_OK(dynsa_text_read_version(text, info.version, offset, line, bytes));
        at[1] = seconds();
        CHECK_OK(dynsa_text_read_version(text, info.version, 0, info.length, bytes));
        at[2] = seconds();
        CHECK_OK(dynsa_text_checkout(text, info.version));
        at[3] = seconds();
        CHECK_OK(dynsa_text_checkout(text, info.version + 2));
        at[4] = seconds();
        for (size_t kind = 0; kind < COUNT_OF(times); kind++)
            times[kind][i] = at[kind + 1] - at[kind];
        free(bytes);
    }
    CHECK_OK(dynsa_text_checkout(text, newest));
    report(label, "read 100 bytes of a version", median(times[0], VISITS), "a key", key);
    report(label, "read all of a version", median(times[1], VISITS), "a key", key);
    report(label, "go to a version", median(times[2], VISITS), "a key", key);
    report(label, "go two steps on from there", median(times[3], VISITS), "a key", key);
}

static void report_times(struct corpus label, dynsa_text *text, struct corpus final, double key) {
    report(label, "a key", key, "a key", key);
    report(label, "history search", plain_search_time(text, final, 0), "a key", key);
    report(label, "history search, any case", plain_search_time(text, final, DYNSA_IGNORE_CASE),
           "a key", key);
    report(label, "history search, regex", regex_search_time(text), "a key", key);
    report(label, "an undo", undo_time(text, true), "a key", key);
    report(label, "an undo, not catching up", undo_time(text, false), "a key", key);
    report_reading(label, text, key);
    report(label, "a recent undo, not catching up", recent_undo_time(text), "a key", key);
}

#ifndef BASELINE
/* For 101 words of the final text, with at least four letters. */
static void report_passages(struct corpus label, const dynsa_text *text, struct corpus final) {
    double times[2][PATTERNS];
    uint64_t state = 1;
    for (size_t i = 0; i < PATTERNS;) {
        const size_t start = 1 + random_below(&state, final.length - 1);
        size_t end = start;
        while (end < final.length && isalpha(final.bytes[end]))
            end++;
        if (isalpha(final.bytes[start - 1]) || end - start < 4)
            continue;
        dynsa_query *query = NULL;
        dynsa_past_match page[20];
        size_t found = 0;
        CHECK_OK(dynsa_query_new(NULL, final.bytes + start, end - start, 0, &query));
        const double began = seconds();
        CHECK_OK(dynsa_text_find_passages(text, query, NULL, page, COUNT_OF(page), &found));
        times[0][i] = seconds() - began;
        times[1][i++] = count_time(text, query);
    }
    report(label, "the first 20 passages", median(times[0], PATTERNS), "a history count",
           median(times[1], PATTERNS));
}
#endif

static const char *scratch_prefix;

struct saved_file {
    char path[4096];
    double size;
};

static struct saved_file save_as_new(dynsa_text *text, const char *name, unsigned flags) {
    struct saved_file file;
    struct stat status;
    (void)snprintf(file.path, sizeof file.path, "%s.%s.%u", scratch_prefix, name, flags);
    (void)unlink(file.path);
    CHECK_OK(dynsa_text_save_start(text, file.path, flags));
    CHECK_OK(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE));
    CHECK(stat(file.path, &status) == 0);
    file.size = (double)status.st_size;
    return file;
}

/* The time to open a saved file, and count a word in the text or in its history. */
static double opening_time(const struct saved_file *file, size_t round, bool in_history) {
    static const char *const WORDS[] = {"return", "value", "which", "change", "length"};
    const char *word = WORDS[round % COUNT_OF(WORDS)];
    dynsa_text *text = NULL;
    dynsa_query *query = NULL;
    size_t count = 0;
    const double start = seconds();
    CHECK_OK(dynsa_text_open(NULL, file->path, &text));
    CHECK_OK(dynsa_query_new(NULL, word, strlen(word), 0, &query));
    CHECK_OK(in_history ? dynsa_text_count_history(text, query, &count)
                        : dynsa_text_count(text, query, 0, DYNSA_END, &count));
    const double time = seconds() - start;
    dynsa_query_free(query);
    dynsa_text_free(text);
    return time;
}

enum { NO_HISTORY, ONCE, TENFOLD, LENGTHS };

/* Opens the files by turns, and then removes them. */
static void report_openings(struct corpus label, const struct saved_file files[LENGTHS],
                            const char *once, const char *tenfold) {
    double times[LENGTHS][ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++)
        for (size_t i = 0; i < LENGTHS; i++)
            times[i][round] = opening_time(&files[i], round, false);
    report(label, once, median(times[ONCE], ROUNDS), "no history",
           median(times[NO_HISTORY], ROUNDS));
    report(label, tenfold, median(times[TENFOLD], ROUNDS), "once", median(times[ONCE], ROUNDS));
    for (size_t i = 0; i < LENGTHS; i++)
        (void)unlink(files[i].path);
}

static void report_costs(struct replay *replay, dynsa_text *text, struct corpus final) {
    const struct corpus label = replay->label;
    const double inserted = (double)replay->inserted;
    const double step_count = (double)statistics_of(text).versions - 1;
    struct saved_file indexed[LENGTHS];
    struct saved_file plain[LENGTHS];
    double times[ROUNDS];
    report(label, "bytes of memory", (double)statistics_of(text).memory, "allowance",
           10 * inserted + 100 * step_count);
    plain[ONCE] = save_as_new(text, "once", DYNSA_SAVE_NO_INDEX);
    indexed[ONCE] = save_as_new(text, "once", 0);
    report(label, "file bytes for each step", (plain[ONCE].size - inserted) / step_count,
           "allowance", 5);
    for (size_t round = 0; round < ROUNDS; round++)
        times[round] = opening_time(&plain[ONCE], round, true);
    report(label, "open, search history: each step", median(times, ROUNDS) / step_count,
           "allowance", 5e-7);

    dynsa_text *bare = copy_text(final);
    CHECK_OK(dynsa_text_index(bare, DYNSA_UNTIL_DONE));
    plain[NO_HISTORY] = save_as_new(bare, "bare", DYNSA_SAVE_NO_INDEX);
    indexed[NO_HISTORY] = save_as_new(bare, "bare", 0);
    dynsa_text_free(bare);
    for (size_t i = 1; i < 10; i++) {
        CHECK_OK(dynsa_text_replace(text, 0, dynsa_text_length(text), NULL, 0));
        type_trace(replay, text);
    }
    plain[TENFOLD] = save_as_new(text, "tenfold", DYNSA_SAVE_NO_INDEX);
    indexed[TENFOLD] = save_as_new(text, "tenfold", 0);
    report_openings(label, indexed, "open and count", "the same, ten times the steps");
    report_openings(label, plain, "open and count, no index", "no index, ten times the steps");
}

static void bench_trace(const char *folder, const char *name, bool by_words, const char *part) {
    char file[64];
    char label[64];
    (void)snprintf(file, sizeof file, "%s.trace", name);
    (void)snprintf(label, sizeof label, "%s, %s", name, by_words ? "words" : "keys");
    struct replay replay = {.edits = read_corpus(folder, file),
                            .by_words = by_words,
                            .state = 1,
                            .time = INT64_C(1700000000000000)};
    dynsa_text *text = copy_text((struct corpus){0});
    const double start = seconds();
    type_trace(&replay, text);
    const double key = (seconds() - start) / (double)replay.keys;
    const struct corpus final = current_bytes(text);
    replay.label = (struct corpus){label, NULL, statistics_of(text).versions - 1};
    if (strcmp(part, "times") == 0)
        report_times(replay.label, text, final, key);
#ifndef BASELINE
    else if (strcmp(part, "passages") == 0)
        report_passages(replay.label, text, final);
#endif
    else
        report_costs(&replay, text, final);
    dynsa_text_free(text);
}

int main(int count, char **arguments) {
    if (count < 3) {
        (void)fputs("usage: bench-traces TRACES times|passages|SCRATCH_PREFIX [TRACE]\n", stderr);
        return 2;
    }
    scratch_prefix = arguments[2];
    for (size_t i = 0; i < 2 * COUNT_OF(TRACES); i++)
        if (count < 4 || strcmp(arguments[3], TRACES[i / 2]) == 0)
            bench_trace(arguments[1], TRACES[i / 2], i % 2, arguments[2]);
    return 0;
}
