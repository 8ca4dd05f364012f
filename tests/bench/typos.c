/* Approximate queries, beside Hyperscan with its edit distance. */
#include "bench/bench.h"

#include <hs.h>
#include <math.h>
#include <stdio.h>

enum { MISSPELT = 24, TURNS = 3, LONGEST_MISSPELT = 4 * 32 };

struct misspelt {
    uint8_t bytes[LONGEST_MISSPELT];
    size_t length;
    unsigned edits;
};

static bool is_letter_byte(uint8_t byte) {
    return byte >= 0x80 || byte == '_' || (unsigned)(byte | 0x20) - 'a' < 26;
}

static size_t after_character(struct corpus corpus, size_t at) {
    for (at++; (corpus.bytes[at] & 0xC0) == 0x80;)
        at++;
    return at;
}

/* Writes where the characters of some whole words from a random place start, and then their end.
 * Gives how many there are. In world.txt the first is not ASCII. */
static size_t draw_phrase(struct corpus corpus, uint64_t *state, size_t least, size_t most,
                          size_t *starts) {
    const uint8_t *bytes = corpus.bytes;
    for (;;) {
        size_t at = 1 + random_below(state, corpus.length - 1000);
        size_t count = 0;
        if (is_letter_byte(bytes[at - 1]) || !is_letter_byte(bytes[at]) ||
            (strcmp(corpus.name, "world.txt") == 0 && bytes[at] < 0x80))
            continue;
        for (; count <= most && (is_letter_byte(bytes[at]) ||
                                 (count < least && bytes[at] == ' ' && bytes[at + 1] != ' '));
             at = after_character(corpus, at))
            starts[count++] = at;
        starts[count] = at;
        if (count >= least && count <= most)
            return count;
    }
}

/* A third each have one, two and three errors: swaps, and dropped, doubled and changed letters. */
static struct misspelt misspell(struct corpus corpus, size_t index) {
    static const size_t LENGTHS[][2] = {{6, 10}, {9, 17}, {16, 28}};
    struct misspelt own = {.edits = (unsigned)(1 + index % 3)};
    uint64_t state = index;
    size_t starts[32];
    size_t order[32];
    size_t count =
        draw_phrase(corpus, &state, LENGTHS[index % 3][0], LENGTHS[index % 3][1], starts);
    for (size_t i = 0; i < COUNT_OF(order); i++)
        order[i] = i;
    for (size_t error = own.edits, share = (count - 1) / own.edits; error-- > 0;) {
        const size_t at = 1 + error * share + random_below(&state, share - 1);
        const size_t kind = random_below(&state, 4);
        if (kind == 0)
            order[at + 1] = order[at]++;
        else if (kind == 1)
            memmove(order + at, order + at + 1, (--count - at) * sizeof *order);
        else if (kind == 2)
            memmove(order + at + 1, order + at, (count++ - at) * sizeof *order);
        else
            order[at] = 0;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t at = starts[order[i]]; at < starts[order[i] + 1]; at++)
            own.bytes[own.length++] = corpus.bytes[at];
    return own;
}

static int count_end(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                     void *count) {
    (void)id, (void)from, (void)to, (void)flags;
    ++*(size_t *)count;
    return 0;
}

/* It counts errors in bytes and a swap as two, and gives only ends. */
static hs_database_t *peer_for(const struct misspelt *own) {
    char escaped[4 * LONGEST_MISSPELT + 1] = "";
    for (size_t i = 0; i < own->length; i++)
        (void)snprintf(escaped + 4 * i, 5, "\\x%02x", own->bytes[i]);
    const hs_expr_ext_t distance = {.flags = HS_EXT_FLAG_EDIT_DISTANCE,
                                    .edit_distance = own->edits};
    hs_database_t *database = NULL;
    hs_compile_error_t *error = NULL;
    CHECK(!hs_compile_ext_multi((const char *[]){escaped}, (unsigned[]){HS_FLAG_CASELESS}, NULL,
                                (const hs_expr_ext_t *[]){&distance}, 1, HS_MODE_BLOCK, NULL,
                                &database, &error));
    return database;
}

static double peer_time(struct corpus corpus, const hs_database_t *database) {
    hs_scratch_t *scratch = NULL;
    CHECK(!hs_alloc_scratch(database, &scratch));
    const double start = seconds();
    CHECK(!hs_scan(database, (const char *)corpus.bytes, (unsigned)corpus.length, 0, scratch,
                   count_end, &(size_t){0}));
    const double time = seconds() - start;
    hs_free_scratch(scratch);
    return time;
}

static dynsa_query *query_for(const struct misspelt *own) {
    dynsa_query *query = NULL;
    CHECK_OK(dynsa_query_new_approximate(NULL, own->bytes, own->length, DYNSA_IGNORE_CASE,
                                         own->edits, &query));
    return query;
}

/* `count` is SIZE_MAX, or that of an earlier call, which this one must equal. */
static double own_time(const dynsa_text *text, const struct misspelt *own, size_t *count) {
    const size_t expected = *count;
    const double start = seconds();
    dynsa_query *query = query_for(own);
    CHECK_OK(dynsa_text_count(text, query, 0, DYNSA_END, count));
    dynsa_query_free(query);
    const double time = seconds() - start;
    CHECK(expected == SIZE_MAX || expected == *count);
    return time;
}

static void time_counts(struct corpus corpus, const dynsa_text *text, const char *how,
                        hs_database_t *const *peers, size_t *counts) {
    double own_logs = 0;
    double peer_logs = 0;
    double worst[2] = {0, 1};
    for (size_t i = 0; i < MISSPELT; i++) {
        const struct misspelt own = misspell(corpus, i);
        double times[2][TURNS];
        for (size_t turn = 0; turn < TURNS; turn++) {
            times[1][turn] = peer_time(corpus, peers[i]);
            times[0][turn] = own_time(text, &own, &counts[i]);
        }
        const double time = median(times[0], TURNS);
        const double peer = median(times[1], TURNS);
        own_logs += log(time) / MISSPELT;
        peer_logs += log(peer) / MISSPELT;
        if (time / peer > worst[0] / worst[1]) {
            worst[0] = time;
            worst[1] = peer;
        }
    }
    char measure[64];
    (void)snprintf(measure, sizeof measure, "a count, %s", how);
    report(corpus, measure, exp(own_logs), "Hyperscan", exp(peer_logs));
    (void)snprintf(measure, sizeof measure, "the worst count, %s", how);
    report(corpus, measure, worst[0], "Hyperscan", worst[1]);
}

static void time_keys(struct corpus corpus, dynsa_text *text) {
    enum { KEYS = 50 };
    uint64_t state = 1;
    double total = 0;
    for (size_t i = 0; i < MISSPELT; i++) {
        const struct misspelt own = misspell(corpus, i);
        dynsa_query *query = query_for(&own);
        dynsa_search *search = NULL;
        CHECK_OK(dynsa_search_new(text, query, &search));
        CHECK_OK(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
        const double start = seconds();
        for (size_t key = 0, count = 0; key < KEYS; key++) {
            const size_t offset = random_below(&state, corpus.length);
            CHECK_OK(dynsa_text_replace(text, offset, 0, "e", 1));
            CHECK_OK(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
            CHECK_OK(dynsa_search_count(search, 0, offset, &count));
            CHECK_OK(dynsa_search_count(search, 0, DYNSA_END, &count));
        }
        total += seconds() - start;
        dynsa_search_free(search);
        dynsa_query_free(query);
    }
    report(corpus, "a key, then k and n", total / (MISSPELT * KEYS), "a pass", pass_time(corpus));
}

void bench_typos(struct corpus corpus) {
    hs_database_t *peers[MISSPELT];
    size_t counts[MISSPELT];
    for (size_t i = 0; i < MISSPELT; i++) {
        const struct misspelt own = misspell(corpus, i);
        peers[i] = peer_for(&own);
        counts[i] = SIZE_MAX;
    }
    dynsa_text *text = copy_text(corpus);
    time_counts(corpus, text, "no index", peers, counts);
    for (stride = 1; stride <= 4; stride *= 4) {
        dynsa_text_free(text);
        text = build_text(corpus, &(double){0});
        time_counts(corpus, text, stride == 1 ? "stride 1" : "stride 4", peers, counts);
    }
    stride = 4;
    time_keys(corpus, text);
    dynsa_text_free(text);
    for (size_t i = 0; i < MISSPELT; i++)
        hs_free_database(peers[i]);
}
