/* Opening a text and building its index: time, memory and the longest pause. */
#include "bench/bench.h"

#include <divsufsort.h>

enum { ROUNDS = 3 };

static void bench_open(struct corpus corpus) {
    double own[9];
    double peer[9];
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        const struct pattern pattern = draw_pattern(corpus, i);
        dynsa_text *text = NULL;
        const double start = seconds();
        CHECK_OK(dynsa_text_new(NULL, corpus.bytes, corpus.length, &text));
        const size_t count = count_matches(text, pattern, 0);
        const double middle = seconds();
        uint8_t *copy = malloc(corpus.length);
        CHECK(copy);
        memcpy(copy, corpus.bytes, corpus.length);
        CHECK_EQUAL(memmem_loop((struct corpus){"", copy, corpus.length}, pattern, 0, NULL), count);
        peer[i] = seconds() - middle;
        own[i] = middle - start;
        free(copy);
        dynsa_text_free(text);
    }
    report(corpus, "open and first count", median(own, COUNT_OF(own)), "copy and scan",
           median(peer, COUNT_OF(peer)));
}

dynsa_text *build_text(struct corpus corpus, double *time) {
    dynsa_text *text = copy_text(corpus);
    const double start = seconds();
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    *time = seconds() - start;
    CHECK_EQUAL(statistics_of(text).indexed_bytes, corpus.length);
    return text;
}

void bench_index(struct corpus corpus) {
    double own[ROUNDS];
    double peer[ROUNDS];
    const double length = (double)corpus.length;
    const double before = resident_bytes("VmRSS:");
    dynsa_text *text = build_text(corpus, &own[0]);
    report(corpus, "resident bytes", resident_bytes("VmRSS:") - before, "text", length);
    report(corpus, "peak resident bytes", resident_bytes("VmHWM:") - before, "text", length);
    saidx_t *order = NULL;
    for (size_t i = 0; i < ROUNDS; i++) {
        if (i)
            dynsa_text_free(build_text(corpus, &own[i]));
        free(order);
        order = take(corpus.length, sizeof *order);
        const double start = seconds();
        CHECK(divsufsort(corpus.bytes, order, (saidx_t)corpus.length) == 0);
        peer[i] = seconds() - start;
    }
    report(corpus, "build", median(own, ROUNDS), "divsufsort", median(peer, ROUNDS));
    if (stride == 1)
        bench_open(corpus);
    bench_finding(corpus, text, order);
    free(order);
    bench_flags(corpus, text);
    bench_editing(corpus, text);
    dynsa_text_free(text);
}

void bench_sparse(struct corpus corpus) {
    stride = 4;
    bench_index(corpus);
}
