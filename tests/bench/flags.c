/* Counting with flags. */
#include "bench/bench.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <utf8proc.h>

/* The index is asked for many patterns, and the scanners for the first of them. */
enum { PATTERNS = 2001, SCANS = 101, COLD = 201 };

static bool is_valid(const uint8_t *bytes, size_t length) {
    utf8proc_int32_t code = 0;
    utf8proc_ssize_t size = 0;
    for (size_t at = 0; at < length && size >= 0; at += (size_t)size)
        size = utf8proc_iterate(bytes + at, (utf8proc_ssize_t)(length - at), &code);
    return size >= 0;
}

/* A drawn pattern of whole characters. */
static struct pattern draw_characters(struct corpus corpus, size_t index) {
    struct pattern pattern = draw_pattern(corpus, index);
    while (!is_valid(pattern.bytes, pattern.length))
        pattern = draw_pattern(corpus, index += PATTERNS);
    return pattern;
}

/* Its compiling is left out, and it does not check the text. */
static double pcre2_time(struct corpus corpus, struct pattern pattern, bool valid, size_t *found) {
    int error = 0;
    PCRE2_SIZE at = 0;
    pcre2_code *code = pcre2_compile(pattern.bytes, pattern.length,
                                     PCRE2_LITERAL | PCRE2_UTF | PCRE2_CASELESS |
                                         (valid ? 0 : PCRE2_MATCH_INVALID_UTF),
                                     &error, &at, NULL);
    CHECK(code && pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0);
    pcre2_match_data *match = pcre2_match_data_create(1, NULL);
    size_t count = 0;
    const double start = seconds();
    for (at = 0; pcre2_jit_match(code, corpus.bytes, corpus.length, at, 0, match, NULL) > 0;
         count++)
        at = pcre2_get_ovector_pointer(match)[1];
    const double time = seconds() - start;
    *found = count;
    pcre2_match_data_free(match);
    pcre2_code_free(code);
    return time;
}

/* The median time of a count; `counts` gets each answer. */
static double time_counts(struct corpus corpus, const dynsa_text *text, unsigned flags,
                          size_t *counts, size_t patterns) {
    double times[PATTERNS];
    for (size_t i = 0; i < patterns; i++) {
        const struct pattern pattern = draw_characters(corpus, i + (size_t)flags * MEGABYTE);
        const double start = seconds();
        counts[i] = count_matches(text, pattern, flags);
        times[i] = seconds() - start;
    }
    return median(times, patterns);
}

/* Each count comes straight after PCRE2's scan for it, which leaves nothing of dynsa in the caches.
 */
static void bench_cold(struct corpus corpus, const dynsa_text *text, double scanned) {
    const bool valid = is_valid(corpus.bytes, corpus.length);
    double own[COLD];
    double peer[COLD];
    for (size_t i = 0; i < COLD; i++) {
        const struct pattern pattern = draw_characters(corpus, i);
        size_t expected = 0;
        peer[i] = pcre2_time(corpus, pattern, valid, &expected);
        const double start = seconds();
        const size_t count = count_matches(text, pattern, DYNSA_IGNORE_CASE);
        own[i] = seconds() - start;
        CHECK_EQUAL(count, expected);
    }
    report(corpus, "ignore case, cold", median(own, COLD), "PCRE2", median(peer, COLD));
    report(corpus, "ignore case, no index", scanned, "PCRE2", median(peer, COLD));
}

void bench_flags(struct corpus corpus, const dynsa_text *text) {
    static const struct {
        const char *name;
        unsigned flags;
    } KINDS[] = {{"ignore case", DYNSA_IGNORE_CASE},
                 {"ignore accents", DYNSA_IGNORE_ACCENTS},
                 {"loose", DYNSA_LOOSE},
                 {"whole words", DYNSA_WHOLE_WORD}};
    dynsa_text *plain = borrow_text(corpus);
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        size_t counts[2][PATTERNS];
        const double indexed =
            time_counts(corpus, text, KINDS[i].flags, counts[0], stride > 1 ? COLD : PATTERNS);
        const double scanned = time_counts(corpus, plain, KINDS[i].flags, counts[1], SCANS);
        CHECK(memcmp(counts[0], counts[1], SCANS * sizeof(size_t)) == 0);
        report(corpus, KINDS[i].name, indexed, "own scanner", scanned);
        if (KINDS[i].flags == DYNSA_IGNORE_CASE)
            bench_cold(corpus, text, scanned);
    }
    dynsa_text_free(plain);
}
