/* Ways of editing that could cost far more memory or time than the text that they leave. */
#include "bench/bench.h"

#include <time.h>

enum { CURSORS = 10000, KEYS = 20, ROUNDS = 9 };

static struct corpus slice(struct corpus corpus, const char *name, size_t megabytes) {
    return (struct corpus){name, corpus.bytes, megabytes * MEGABYTE};
}

static void catch_up(dynsa_text *text) {
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
}

static void commit_and_catch_up(dynsa_text *text) {
    CHECK_OK(dynsa_text_commit(text, NULL));
    catch_up(text);
}

static dynsa_text *indexed(struct corpus corpus, size_t history_limit) {
    dynsa_options options = DYNSA_OPTIONS_INIT;
    dynsa_text *text = NULL;
    options.history_limit = history_limit;
    CHECK_OK(dynsa_text_new(&options, corpus.bytes, corpus.length, &text));
    catch_up(text);
    return text;
}

static double memory_of(const dynsa_text *text) {
    return (double)statistics_of(text).memory;
}

/* A new, indexed text of the same bytes. */
static dynsa_text *fresh_copy(const dynsa_text *text) {
    const size_t length = dynsa_text_length(text);
    uint8_t *bytes = take(length, 1);
    CHECK_OK(dynsa_text_read(text, 0, length, bytes));
    dynsa_text *fresh = indexed((struct corpus){"", bytes, length}, 0);
    free(bytes);
    return fresh;
}

static void report_memory(struct corpus label, const char *measure, const dynsa_text *text) {
    dynsa_text *fresh = fresh_copy(text);
    report(label, measure, memory_of(text), "fresh", memory_of(fresh));
    dynsa_text_free(fresh);
}

static struct pattern pattern_of(const char *string) {
    return (struct pattern){(const uint8_t *)string, strlen(string)};
}

static size_t count_lost(const dynsa_text *text, struct pattern pattern, unsigned flags) {
    dynsa_query *query = NULL;
    size_t count = 0;
    CHECK_OK(dynsa_query_new(NULL, pattern.bytes, pattern.length, flags, &query));
    CHECK_OK(dynsa_text_count_history(text, query, &count));
    dynsa_query_free(query);
    return count;
}

static double median_count(const dynsa_text *text, struct pattern pattern, unsigned flags) {
    double times[ROUNDS];
    for (size_t i = 0; i < ROUNDS; i++) {
        const double start = seconds();
        CHECK(count_matches(text, pattern, flags) > 0);
        times[i] = seconds() - start;
    }
    return median(times, ROUNDS);
}

static void replace_whole(struct corpus corpus) {
    corpus = slice(corpus, "30 whole replaces", 5);
    dynsa_text *text = indexed(corpus, 1);
    uint8_t *bytes = copy_of(corpus.bytes, corpus.length);
    for (uint64_t round = 0, state = 1; round < 30; round++) {
        bytes[random_below(&state, corpus.length)] ^= 1;
        CHECK_OK(dynsa_text_replace(text, 0, corpus.length, bytes, corpus.length));
        commit_and_catch_up(text);
    }
    report_memory(corpus, "bytes", text);
}

static void reload(struct corpus corpus) {
    enum { RELOADS = 50, LINES = 10 };
    corpus = slice(corpus, "50 reloads", 5);
    dynsa_text *text = indexed(corpus, 0);
    const double before = memory_of(text);
    uint8_t *bytes = copy_of(corpus.bytes, corpus.length);
    size_t length = corpus.length;
    double times[RELOADS];
    for (uint64_t round = 0, state = 1; round < RELOADS; round++) {
        for (size_t line = 0; line < LINES; line++) {
            size_t from = random_below(&state, length - 10000);
            from = (size_t)((uint8_t *)memchr(bytes + from, '\n', length - from) - bytes) + 1;
            const size_t old =
                (size_t)((uint8_t *)memchr(bytes + from, '\n', length - from) - bytes) - from;
            const struct pattern new = draw_pattern(corpus, round * LINES + line);
            bytes = splice(bytes, 1, length, from, old, new.bytes, new.length);
            length += new.length - old;
        }
        const double start = seconds();
        CHECK_OK(dynsa_text_update(text, 0, dynsa_text_length(text), bytes, length));
        times[round] = seconds() - start;
        commit_and_catch_up(text);
    }
    report(corpus, "bytes for each changed line", (memory_of(text) - before) / RELOADS / LINES,
           "4 KB", 4096);
    report(corpus, "update", median(times, RELOADS), "scan", scan_time(corpus));
}

static void format(struct corpus corpus) {
    corpus = slice(corpus, "tabs to spaces", 5);
    dynsa_text *text = indexed(corpus, 0);
    uint8_t *bytes = take(corpus.length, 4);
    size_t length = 0;
    for (size_t at = 0; at < corpus.length; at++)
        for (size_t left = corpus.bytes[at] == '\t' ? 4 : 1; left--;)
            bytes[length++] = corpus.bytes[at] == '\t' ? ' ' : corpus.bytes[at];
    const double start = seconds();
    CHECK_OK(dynsa_text_update(text, 0, corpus.length, bytes, length));
    report(corpus, "update", seconds() - start, "scan", scan_time(corpus));
    commit_and_catch_up(text);
    report(corpus, "occurrences lost", (double)count_lost(text, pattern_of("return"), 0),
           "those kept", (double)count_matches(text, pattern_of("return"), 0));
}

static void press_key(dynsa_text *text, size_t apart, size_t key, bool at_once) {
    static dynsa_edit edits[CURSORS];
    for (size_t i = 0; i < CURSORS; i++)
        edits[i] = (dynsa_edit){i * (apart + key) + key, 0, &"a_new_name_in_20_keys"[key], 1};
    if (at_once)
        CHECK_OK(dynsa_text_apply(text, edits, CURSORS));
    for (size_t i = 0; !at_once && i < CURSORS; i++)
        CHECK_OK(dynsa_text_replace(text, edits[i].offset + i, 0, edits[i].bytes, 1));
}

static void type_with_cursors(struct corpus corpus, bool at_once, bool commits) {
    dynsa_text *text = indexed(corpus, 0);
    const double before = memory_of(text);
    double times[KEYS];
    for (size_t key = 0; key < KEYS; key++) {
        press_key(text, corpus.length / CURSORS, key, at_once);
        const double start = seconds();
        (void)count_matches(text, draw_pattern(corpus, key), 0);
        times[key] = seconds() - start;
        (commits ? commit_and_catch_up : catch_up)(text);
    }
    report(corpus, "bytes for each cursor's key", (memory_of(text) - before) / CURSORS / KEYS,
           "150 bytes", 150);
    report(corpus, "count before catching up", median(times, KEYS), "scan", scan_time(corpus));
    CHECK_OK(dynsa_text_forget(text));
    catch_up(text);
    report_memory(corpus, "bytes after forgetting", text);
    dynsa_text_free(text);
}

static void use_cursors(struct corpus corpus) {
    type_with_cursors(slice(corpus, "cursors, by replace", 10), false, false);
    type_with_cursors(slice(corpus, "cursors, by apply", 10), true, false);
    type_with_cursors(slice(corpus, "cursors, a step a key", 10), true, true);
}

static void grow_log(struct corpus corpus) {
    corpus = slice(corpus, "a growing log", 10);
    dynsa_text *text = indexed((struct corpus){"", NULL, 0}, 0);
    for (size_t at = 0, end = 0; at < corpus.length; at = end) {
        while (end < corpus.length && corpus.bytes[end++] != '\n') {
        }
        CHECK_OK(dynsa_text_replace(text, at, 0, corpus.bytes + at, end - at));
        catch_up(text);
    }
    report_memory(corpus, "bytes", text);
}

static double cpu_seconds(clockid_t clock) {
    struct timespec now;
    CHECK(clock_gettime(clock, &now) == 0);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void paste(struct corpus corpus) {
    const struct corpus all = slice(corpus, "20 pastes", 30);
    dynsa_text *text = indexed(slice(corpus, "", 10), 0);
    double own = 0;
    double total = 0;
    for (uint64_t round = 10, state = 1; round < 30; round++) {
        CHECK_OK(dynsa_text_replace(text, random_below(&state, round * MEGABYTE), 0,
                                    corpus.bytes + round * MEGABYTE, MEGABYTE));
        own -= cpu_seconds(CLOCK_THREAD_CPUTIME_ID);
        total -= cpu_seconds(CLOCK_PROCESS_CPUTIME_ID);
        commit_and_catch_up(text);
        own += cpu_seconds(CLOCK_THREAD_CPUTIME_ID);
        total += cpu_seconds(CLOCK_PROCESS_CPUTIME_ID);
    }
    report(all, "indexing on the caller's thread", own, "all threads", total);
    compare_counts(all, "count", text, fresh_copy(text));
}

static void count_overlapping(struct corpus corpus) {
    corpus = slice(corpus, "after a replace-all", 10);
    dynsa_text *text = indexed(corpus, 0);
    dynsa_query *query = NULL;
    CHECK_OK(dynsa_query_new(NULL, "struct", 6, 0, &query));
    CHECK_OK(dynsa_text_replace_all(text, query, 0, DYNSA_END, "class", 5, NULL));
    catch_up(text);
    report(corpus, "count of four spaces", median_count(text, pattern_of("    "), 0), "scan",
           scan_time(corpus));
    report(corpus, "ignore case, `test`", median_count(text, pattern_of("test"), DYNSA_IGNORE_CASE),
           "overlapping",
           median_count(text, pattern_of("test"), DYNSA_IGNORE_CASE | DYNSA_OVERLAPPING));
}

static double median_lost(struct corpus corpus, const dynsa_text *text, unsigned flags,
                          size_t more) {
    double times[101];
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        struct pattern pattern =
            draw_pattern((struct corpus){"", corpus.bytes, corpus.length - more}, i);
        pattern.length += more;
        const double start = seconds();
        (void)count_lost(text, pattern, flags);
        times[i] = seconds() - start;
    }
    return median(times, COUNT_OF(times));
}

static void search_steps(struct corpus corpus) {
    corpus = slice(corpus, "50,000 small steps", 10);
    dynsa_text *text = indexed(corpus, 0);
    for (uint64_t step = 0, state = 1; step < 50000; step++) {
        const size_t offset = random_below(&state, dynsa_text_length(text) - 8);
        CHECK_OK(dynsa_text_replace(text, offset, random_below(&state, 8),
                                    draw_pattern(corpus, step).bytes, 4));
        CHECK_OK(dynsa_text_commit(text, NULL));
    }
    catch_up(text);
    const double exact = median_lost(corpus, text, 0, 0);
    report(corpus, "history, ignoring case", median_lost(corpus, text, DYNSA_IGNORE_CASE, 0),
           "exact", exact);
    report(corpus, "history, ignoring accents", median_lost(corpus, text, DYNSA_IGNORE_ACCENTS, 0),
           "exact", exact);
    report(corpus, "history, a pattern longer by 60", median_lost(corpus, text, 0, 60), "exact",
           exact);
}

/* Each has a process of its own, which frees what it made. */
void bench_habits(struct corpus corpus) {
    static void (*const HABITS[])(struct corpus) = {replace_whole,     reload,      format,
                                                    use_cursors,       grow_log,    paste,
                                                    count_overlapping, search_steps};
    for (size_t i = 0; i < COUNT_OF(HABITS); i++)
        run_apart(HABITS[i], corpus);
}
