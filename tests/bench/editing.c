/* Typing, scattered edits, and the longest pause. */
#include "bench/bench.h"

enum { PLACES = 1000, KEYS = 30, PATTERNS = 20000, SLICE_MICROSECONDS = 1000 };

static double keystroke_time(struct corpus corpus, dynsa_text *text) {
    const size_t places = min_size(stride > 1 ? PLACES / 5 : PLACES, corpus.length / 1000);
    uint64_t state = 1;
    const double start = seconds();
    for (size_t place = 0; place < places; place++) {
        const size_t offset = random_below(&state, dynsa_text_length(text));
        const uint8_t *keys = corpus.bytes + random_below(&state, corpus.length - KEYS);
        for (size_t key = 0; key < KEYS; key++) {
            CHECK_OK(dynsa_text_replace(text, offset + key, 0, keys + key, 1));
            CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
            (void)count_matches(text, draw_pattern(corpus, place), 0);
        }
        CHECK_OK(dynsa_text_commit(text, NULL));
    }
    return (seconds() - start) / (double)(places * KEYS);
}

static double count_time(struct corpus corpus, const dynsa_text *text, size_t round) {
    const size_t count = stride > 1 ? PATTERNS / 100 : PATTERNS;
    const double start = seconds();
    for (size_t i = 0; i < count; i++)
        (void)count_matches(text, draw_pattern(corpus, round * count + i), DYNSA_OVERLAPPING);
    return (seconds() - start) / (double)count;
}

void compare_counts(struct corpus corpus, const char *measure, const dynsa_text *text,
                    const dynsa_text *fresh) {
    double after[9];
    double before[9];
    for (size_t round = 0; round < COUNT_OF(after); round++) {
        after[round] = count_time(corpus, text, round);
        before[round] = count_time(corpus, fresh, round);
    }
    report(corpus, measure, median(after, COUNT_OF(after)), "fresh count",
           median(before, COUNT_OF(before)));
}

static void bench_scattered(struct corpus corpus, dynsa_text *text, const dynsa_text *fresh) {
    const size_t edits = min_size(100000, corpus.length / 10);
    uint64_t state = 2;
    for (size_t i = 0; i < edits; i++) {
        const size_t offset = random_below(&state, dynsa_text_length(text) - 8);
        const size_t removed = random_below(&state, 8);
        const uint8_t *bytes = draw_pattern(corpus, i).bytes;
        CHECK_OK(dynsa_text_replace(text, offset, removed, bytes, 1 + random_below(&state, 4)));
    }
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    compare_counts(corpus, "count after scattered edits", text, fresh);
}

static void keep_longest(double *longest, double start) {
    const double time = seconds() - start;
    *longest = time > *longest ? time : *longest;
}

static void index_in_slices(dynsa_text *text, double *longest) {
    for (dynsa_status status = DYNSA_PENDING; status != DYNSA_OK;) {
        const double start = seconds();
        status = dynsa_text_index(text, SLICE_MICROSECONDS);
        keep_longest(longest, start);
        CHECK(status == DYNSA_OK || status == DYNSA_PENDING);
    }
}

/* Builds the index, deletes half of the text and undoes that, with all catching up in slices. */
static double longest_call(dynsa_text *text) {
    const size_t length = dynsa_text_length(text);
    double longest = 0;
    index_in_slices(text, &longest);
    double start = seconds();
    CHECK_OK(dynsa_text_replace(text, length / 4, length / 2, NULL, 0));
    keep_longest(&longest, start);
    index_in_slices(text, &longest);
    start = seconds();
    CHECK_OK(dynsa_text_undo(text));
    keep_longest(&longest, start);
    index_in_slices(text, &longest);
    return longest;
}

void bench_editing(struct corpus corpus, dynsa_text *text) {
    dynsa_text *other = copy_text(corpus);
    const double scan = scan_time(corpus);
    report(corpus, "longest call", longest_call(other), "scan", scan);
    bench_scattered(corpus, text, other);
    report(corpus, "keystroke", keystroke_time(corpus, other), "scan", scan);
    dynsa_text_free(other);
}
