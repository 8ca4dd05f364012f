/* Converting offsets: in one huge line against short lines, and in a long text against a short one.
 */
#include "bench/bench.h"

#include <stdio.h>

enum { CALLS = 2001, KINDS = 4 };

/* The first bytes of a corpus, repeated if need be, with their line breaks or with spaces. */
static dynsa_text *shaped_text(struct corpus corpus, size_t length, bool one_line) {
    uint8_t *bytes = take(length, 1);
    dynsa_text *text = NULL;
    for (size_t at = 0; at < length; at++) {
        const uint8_t byte = corpus.bytes[at % corpus.length];
        bytes[at] = one_line && (byte == '\n' || byte == '\r') ? ' ' : byte;
    }
    CHECK_OK(dynsa_text_new(NULL, bytes, length, &text));
    free(bytes);
    return text;
}

/* The median time of each kind of call, at random places. Frees the text. */
static void time_conversions(dynsa_text *text, double *medians) {
    static double times[KINDS][CALLS];
    static size_t offsets[CALLS], units[CALLS];
    static dynsa_position positions[CALLS];
    uint64_t state = 1;
    for (size_t i = 0; i < CALLS; i++)
        offsets[i] = random_below(&state, dynsa_text_length(text));
    for (size_t kind = 0; kind < KINDS; kind++) {
        for (size_t i = 0; i < CALLS; i++) {
            size_t offset = 0;
            const double start = seconds();
            const dynsa_status status =
                kind == 0   ? dynsa_text_to_units(text, offsets[i], DYNSA_UNIT_UTF16, &units[i])
                : kind == 1 ? dynsa_text_from_units(text, units[i], DYNSA_UNIT_UTF16, &offset)
                : kind == 2
                    ? dynsa_text_position_of(text, offsets[i], DYNSA_UNIT_UTF16, &positions[i])
                    : dynsa_text_offset_of(text, positions[i], DYNSA_UNIT_UTF16, &offset);
            times[kind][i] = seconds() - start;
            CHECK(status == DYNSA_OK && (kind % 2 == 0 || offsets[i] - offset < 4));
        }
        medians[kind] = median(times[kind], CALLS);
    }
    dynsa_text_free(text);
}

static void compare_shapes(struct corpus corpus, const char *shape, dynsa_text *text,
                           const char *peer, dynsa_text *other) {
    static const char *const NAMES[KINDS] = {"to_units", "from_units", "position_of", "offset_of"};
    double own[KINDS];
    double peers[KINDS];
    corpus.length = dynsa_text_length(text);
    time_conversions(text, own);
    time_conversions(other, peers);
    for (size_t kind = 0; kind < KINDS; kind++) {
        char measure[64];
        (void)snprintf(measure, sizeof measure, "%s, %s", NAMES[kind], shape);
        report(corpus, measure, own[kind], peer, peers[kind]);
    }
}

void bench_positions(struct corpus corpus) {
    const size_t unit = MEGABYTE;
    compare_shapes(corpus, "one line", shaped_text(corpus, 10 * unit, true), "short lines",
                   shaped_text(corpus, 10 * unit, false));
    compare_shapes(corpus, "one line", shaped_text(corpus, 100 * unit, true), "a line of 1 MB",
                   shaped_text(corpus, unit, true));
    compare_shapes(corpus, "short lines", shaped_text(corpus, 100 * unit, false), "1 MB",
                   shaped_text(corpus, unit, false));
}
