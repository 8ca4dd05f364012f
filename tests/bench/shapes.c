/* Texts that repeat themselves, on which a sort could go quadratic or need more memory. */
#include "bench/bench.h"

enum { ROUNDS = 3, LENGTH = 30 * MEGABYTE };

static struct corpus shape_of(struct corpus unit, size_t length) {
    const size_t period = min_size(unit.length, length / 2);
    uint8_t *bytes = take(length, 1);
    for (size_t at = 0; at < length; at++)
        bytes[at] = unit.bytes[at % period];
    return (struct corpus){unit.name, bytes, length};
}

/* The time of a workload: build, list a long pattern, paste a part again, and type. */
static double workload_time(struct corpus corpus) {
    dynsa_match *out = take(corpus.length, sizeof *out);
    const double start = seconds();
    dynsa_text *text = borrow_text(corpus);
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    for (size_t length = 2; length < corpus.length; length *= 8)
        CHECK(list_matches(text, (struct pattern){corpus.bytes, length}, 0, out, corpus.length) >
              0);
    CHECK_OK(dynsa_text_replace(text, corpus.length / 3, 0, corpus.bytes, 10000));
    for (size_t key = 0; key < 100; key++) {
        CHECK_OK(dynsa_text_replace(text, corpus.length / 2 + key, 0, "k", 1));
        CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
        CHECK(count_matches(text, (struct pattern){corpus.bytes, 8}, 0) > 0);
    }
    dynsa_text_free(text);
    free(out);
    return seconds() - start;
}

static void bench_shape(struct corpus unit) {
    const struct corpus shapes[] = {shape_of(unit, LENGTH), shape_of(unit, LENGTH / 10)};
    double times[COUNT_OF(shapes)][ROUNDS];
    const double before = resident_bytes("VmRSS:");
    for (size_t i = 0; i < COUNT_OF(shapes) * ROUNDS; i++) {
        dynsa_text_free(build_text(shapes[i % 2], &times[i % 2][i / 2]));
        if (!i)
            report(*shapes, "peak resident bytes", resident_bytes("VmHWM:") - before, "text",
                   LENGTH);
    }
    report(*shapes, "build", median(times[0], ROUNDS), "a tenth of it", median(times[1], ROUNDS));
    report(*shapes, "workload", workload_time(shapes[0]), "a tenth of it",
           workload_time(shapes[1]));
}

void bench_shapes(struct corpus corpus) {
    run_apart(bench_shape, (struct corpus){"one-line JSON", (const uint8_t *)"{\"k\":1},", 8});
    run_apart(bench_shape, (struct corpus){"run of one byte", (const uint8_t *)"a", 1});
    run_apart(bench_shape, (struct corpus){"pasted twice", corpus.bytes, corpus.length});
}
