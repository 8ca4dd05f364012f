/* Counting and listing exact patterns. */
#include "bench/bench.h"

#include <divsufsort.h>
#include <hs.h>

enum { PATTERNS = 20000, ROUNDS = 9, SCANS = 100, LISTS = 2001 };

static int count_hit(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                     void *count) {
    (void)id, (void)from, (void)to, (void)flags;
    ++*(size_t *)count;
    return 0;
}

/* Its compiling is left out. */
static double hyperscan_time(struct corpus corpus, struct pattern pattern, size_t expected) {
    hs_database_t *database = NULL;
    hs_compile_error_t *error = NULL;
    hs_scratch_t *scratch = NULL;
    size_t count = 0;
    CHECK(!hs_compile_lit((const char *)pattern.bytes, 0, pattern.length, HS_MODE_BLOCK, NULL,
                          &database, &error));
    CHECK(!hs_alloc_scratch(database, &scratch));
    const double start = seconds();
    CHECK(!hs_scan(database, (const char *)corpus.bytes, (unsigned)corpus.length, 0, scratch,
                   count_hit, &count));
    const double time = seconds() - start;
    CHECK_EQUAL(count, expected);
    hs_free_scratch(scratch);
    hs_free_database(database);
    return time;
}

static void report_scanners(struct corpus corpus, double own) {
    dynsa_text *plain = borrow_text(corpus);
    double scanner = 0;
    double hyperscan = 0;
    for (size_t i = 0; i < SCANS; i++) {
        const struct pattern pattern = draw_pattern(corpus, i);
        const double start = seconds();
        const size_t count = count_matches(plain, pattern, DYNSA_OVERLAPPING);
        scanner += seconds() - start;
        hyperscan += hyperscan_time(corpus, pattern, count);
    }
    report(corpus, "count", own, "own scanner", scanner / SCANS);
    report(corpus, "count", own, "Hyperscan", hyperscan / SCANS);
    dynsa_text_free(plain);
}

/* The patterns are copied out, so that neither side finds the text in its cache. */
static double bench_count(struct corpus corpus, const dynsa_text *text, const int32_t *order) {
    static uint8_t bytes[PATTERNS][32];
    static struct pattern patterns[PATTERNS];
    double own[ROUNDS];
    double peer[ROUNDS];
    for (size_t round = 0; round < ROUNDS; round++) {
        for (size_t i = 0; i < PATTERNS; i++) {
            patterns[i] = draw_pattern(corpus, round * PATTERNS + i);
            patterns[i].bytes = memcpy(bytes[i], patterns[i].bytes, patterns[i].length);
        }
        uint64_t total = 0;
        saidx_t first = 0;
        const double start = seconds();
        for (size_t i = 0; i < PATTERNS; i++)
            total += count_matches(text, patterns[i], DYNSA_OVERLAPPING);
        const double middle = seconds();
        for (size_t i = 0; i < PATTERNS; i++)
            total -= (uint64_t)sa_search(corpus.bytes, (saidx_t)corpus.length, patterns[i].bytes,
                                         (saidx_t)patterns[i].length, order, (saidx_t)corpus.length,
                                         &first);
        peer[round] = (seconds() - middle) / PATTERNS;
        own[round] = (middle - start) / PATTERNS;
        CHECK_EQUAL(total, 0);
    }
    report(corpus, "count", median(own, ROUNDS), "sa_search", median(peer, ROUNDS));
    return median(own, ROUNDS);
}

/* The median time to list all matches, or with no `out` to count them. */
static double median_time(struct corpus corpus, const dynsa_text *text, dynsa_match *out,
                          size_t first) {
    static double times[LISTS];
    for (size_t i = 0; i < LISTS; i++) {
        const double start = seconds();
        CHECK(list_matches(text, draw_pattern(corpus, first + i), 0, out, corpus.length) > 0);
        times[i] = seconds() - start;
    }
    return median(times, LISTS);
}

/* Very frequent, self-overlapping and long repetitive patterns; the one that compares worst. */
static void bench_hard_patterns(struct corpus corpus, const dynsa_text *text, dynsa_match *out) {
    static const struct {
        const char *unit;
        size_t times;
    } HARD[] = {{" ", 1},  {"e", 1},  {"\n", 1},   {" ", 2},   {"\t", 2},       {" ", 8},
                {"*", 40}, {" ", 64}, {"-", 1000}, {"0x", 50}, {"0x00, ", 100}, {"the ", 1}};
    double worst[2] = {0, 1};
    for (size_t i = 0; i < 2 * COUNT_OF(HARD); i++) {
        uint8_t bytes[1000];
        const size_t size = strlen(HARD[i / 2].unit);
        const struct pattern pattern = {bytes, size * HARD[i / 2].times};
        const unsigned flags = i % 2 ? DYNSA_OVERLAPPING : 0;
        for (size_t at = 0; at < pattern.length; at++)
            bytes[at] = (uint8_t)HARD[i / 2].unit[at % size];
        double own[5];
        double peer[5];
        for (size_t round = 0; round < COUNT_OF(own); round++) {
            const double start = seconds();
            const size_t count = list_matches(text, pattern, flags, out, corpus.length);
            const double middle = seconds();
            CHECK_EQUAL(memmem_loop(corpus, pattern, flags, out), count);
            peer[round] = seconds() - middle;
            own[round] = middle - start;
        }
        const double times[2] = {median(own, COUNT_OF(own)), median(peer, COUNT_OF(peer))};
        if (times[0] / times[1] > worst[0] / worst[1])
            memcpy(worst, times, sizeof worst);
    }
    report(corpus, "find-all, worst hard pattern", worst[0], "its scan", worst[1]);
}

void bench_finding(struct corpus corpus, const dynsa_text *text, const int32_t *order) {
    dynsa_match *out = take(corpus.length, sizeof *out);
    const double scan = scan_time(corpus);
    if (stride == 1) {
        const double count = bench_count(corpus, text, order);
        report(corpus, "count", count, "scan", scan);
        report_scanners(corpus, count);
    }
    report(corpus, "median count", median_time(corpus, text, NULL, LISTS), "scan", scan);
    report(corpus, "find-all", median_time(corpus, text, out, 0), "scan", scan);
    bench_hard_patterns(corpus, text, out);
    free(out);
}

/* For comparing two builds of the library. */
void bench_counts(struct corpus corpus) {
    double time = 0;
    dynsa_text *texts[] = {build_text(corpus, &time), borrow_text(corpus)};
    static const char *const NAMES[] = {"count", "count, no index", "ignore case",
                                        "ignore case, no index"};
    const double scan = scan_time(corpus);
    for (size_t kind = 0; kind < COUNT_OF(NAMES); kind++) {
        const size_t patterns = kind % 2 ? SCANS : PATTERNS;
        const double start = seconds();
        for (size_t i = 0; i < patterns; i++)
            (void)count_matches(texts[kind % 2], draw_pattern(corpus, i),
                                kind / 2 ? DYNSA_IGNORE_CASE : 0);
        report(corpus, NAMES[kind], (seconds() - start) / (double)patterns, "scan", scan);
    }
    dynsa_text_free(texts[0]);
    dynsa_text_free(texts[1]);
}
