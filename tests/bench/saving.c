/* Saving a text and opening it again. */
#include "bench/bench.h"

#include <stdio.h>
#include <sys/stat.h>

static struct path saved;

static double file_size(void) {
    struct stat status;
    CHECK(stat(saved.text, &status) == 0);
    return (double)status.st_size;
}

static void save_whole(struct corpus corpus) {
    double build = 0;
    dynsa_text *text = build_text(corpus, &build);
    const double start = seconds();
    CHECK_OK(dynsa_text_save(text, saved.text));
    report(corpus, "first save", seconds() - start, "build", build);
    report(corpus, "file bytes", file_size(), "text", (double)corpus.length);
    dynsa_text_free(text);
}

static void open_and_count(struct corpus corpus) {
    double own[21];
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        const struct pattern pattern = draw_pattern(corpus, i);
        dynsa_text *text = NULL;
        const double start = seconds();
        CHECK_OK(dynsa_text_open(NULL, saved.text, &text));
        const size_t count = count_matches(text, pattern, 0);
        own[i] = seconds() - start;
        CHECK_EQUAL(count, memmem_loop(corpus, pattern, 0, NULL));
        dynsa_text_free(text);
    }
    report(corpus, "open and first count", median(own, COUNT_OF(own)), "scan", scan_time(corpus));
}

static void use_and_save_again(struct corpus corpus) {
    const double before = resident_bytes("RssAnon:");
    dynsa_text *text = NULL;
    CHECK_OK(dynsa_text_open(NULL, saved.text, &text));
    for (size_t i = 0; i < 1000; i++)
        CHECK(count_matches(text, draw_pattern(corpus, i), 0) > 0);
    report(corpus, "private bytes after 1,000 counts", resident_bytes("RssAnon:") - before, "text",
           (double)corpus.length);
    const double size = file_size();
    uint64_t state = 1;
    for (size_t key = 0; key < 100; key++) {
        CHECK_OK(dynsa_text_replace(text, random_below(&state, corpus.length), 0, "x", 1));
        CHECK_OK(dynsa_text_commit(text, NULL));
        CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    }
    const double written = written_bytes();
    CHECK_OK(dynsa_text_save(text, saved.text));
    report(corpus, "bytes written after 100 keys", written_bytes() - written, "file", size);
    dynsa_text_free(text);
}

/* The median time of dynsa_text_save_start after one key, and of the key that follows at once. */
static void time_starts(struct corpus corpus, size_t steps_made, double *start_time,
                        double *key_time) {
    enum { ROUNDS = 11 };
    double times[2][ROUNDS];
    double build = 0;
    dynsa_text *text = build_text(corpus, &build);
    uint64_t state = 1;
    for (size_t i = 0; i < steps_made; i++) {
        CHECK_OK(dynsa_text_replace(text, random_below(&state, corpus.length), 1, "x", 1));
        CHECK_OK(dynsa_text_commit(text, NULL));
    }
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    CHECK_OK(dynsa_text_save(text, saved.text));
    for (size_t round = 0; round < ROUNDS; round++) {
        CHECK_OK(dynsa_text_replace(text, round, 1, "y", 1));
        const double start = seconds();
        CHECK_OK(dynsa_text_save_start(text, saved.text, 0));
        times[0][round] = seconds() - start;
        CHECK_OK(dynsa_text_replace(text, round, 1, "z", 1));
        CHECK_OK(dynsa_text_commit(text, NULL));
        times[1][round] = seconds() - start - times[0][round];
        CHECK_OK(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE));
    }
    *start_time = median(times[0], ROUNDS);
    *key_time = median(times[1], ROUNDS);
    dynsa_text_free(text);
}

static void start_with_long_history(struct corpus corpus) {
    double starts[2];
    double keys[2];
    corpus.length = min_size(corpus.length, (size_t)10 * MEGABYTE);
    time_starts(corpus, 3000, &starts[0], &keys[0]);
    time_starts(corpus, 300000, &starts[1], &keys[1]);
    report(corpus, "starting a save, 300,000 steps", starts[1], "3,000 steps", starts[0]);
    report(corpus, "a key and commit straight after", keys[1], "3,000 steps", keys[0]);
}

void bench_saving(struct corpus corpus) {
    saved = path_in(corpora, "saved.dynsa");
    run_apart(save_whole, corpus);
    run_apart(open_and_count, corpus);
    run_apart(use_and_save_again, corpus);
    run_apart(start_with_long_history, corpus);
    CHECK(remove(saved.text) == 0);
}
