/* The string set against tsearch, and the array at two sizes of alphabet. */
#include "bench/bench.h"

#include "model/allocator.h"

#include <search.h>

enum { ROUNDS = 9, LOOKUPS = 100000 };

static int compare_strings(const void *a, const void *b) {
    return strcmp(a, b);
}

struct lines {
    char **at;
    size_t count, bytes;
    dynsa_set *set;
    void *tree;
};

static void add_distinct_lines(struct lines *lines, char *rest) {
    for (char *line = NULL; (line = strsep(&rest, "\n"));) {
        CHECK_OK(dynsa_set_add(lines->set, line, strlen(line)));
        if (dynsa_set_size(lines->set) == lines->count)
            continue;
        CHECK(tsearch(line, &lines->tree, compare_strings));
        lines->at[lines->count++] = line;
        lines->bytes += strlen(line);
    }
}

/* Random lines, copied out end to end. */
static char *draw_keys(const struct lines *lines, uint64_t *state) {
    char *keys = take(lines->bytes + lines->count, 1);
    char *end = keys;
    for (size_t i = 0; i < LOOKUPS; i++)
        end = stpcpy(end, lines->at[random_below(state, lines->count)]) + 1;
    return keys;
}

void bench_sets(struct corpus corpus) {
    const dynsa_options counted = allocator_options();
    char *text = copy_of(corpus.bytes, corpus.length);
    struct lines lines = {.at = take(corpus.length / 2, sizeof(char *))};
    CHECK_OK(dynsa_set_new(NULL, DYNSA_SYMBOLS_8, &lines.set));
    add_distinct_lines(&lines, text);
    double own[ROUNDS];
    double peer[ROUNDS];
    for (uint64_t round = 0, state = 4; round < ROUNDS; round++) {
        char *keys = draw_keys(&lines, &state);
        const double start = seconds();
        for (size_t i = 0, at = 0; i < LOOKUPS; i++, at += strlen(keys + at) + 1)
            CHECK(dynsa_set_find(lines.set, keys + at, strlen(keys + at), NULL) == DYNSA_OK);
        const double middle = seconds();
        for (size_t i = 0, at = 0; i < LOOKUPS; i++, at += strlen(keys + at) + 1)
            CHECK(tfind(keys + at, &lines.tree, compare_strings));
        peer[round] = (seconds() - middle) / LOOKUPS;
        own[round] = (middle - start) / LOOKUPS;
        free(keys);
    }
    report(corpus, "set lookup", median(own, ROUNDS), "tsearch", median(peer, ROUNDS));
    dynsa_set_free(lines.set);
    CHECK_OK(dynsa_set_new(&counted, DYNSA_SYMBOLS_8, &lines.set));
    for (size_t i = 0; i < lines.count; i++)
        CHECK_OK(dynsa_set_add(lines.set, lines.at[i], strlen(lines.at[i])));
    report(corpus, "set bytes beyond the keys", (double)(allocator_state.bytes - lines.bytes),
           "keys", (double)lines.count);
    dynsa_set_free(lines.set);
    free(lines.at);
    free(text);
}

void bench_alphabets(void) {
    enum { LENGTH = 10 * MEGABYTE, PATTERN = 16 };
    static const uint32_t KINDS[] = {MEGABYTE, 4};
    dynsa_array *arrays[2];
    uint32_t *strings[2];
    double times[2][ROUNDS];
    uint64_t state = 5;
    for (size_t k = 0; k < 2; k++) {
        strings[k] = take(LENGTH, sizeof(uint32_t));
        for (size_t i = 0; i < LENGTH; i++)
            strings[k][i] = (uint32_t)random_below(&state, KINDS[k]);
        CHECK_OK(dynsa_array_new(NULL, DYNSA_SYMBOLS_32, &arrays[k]));
        CHECK_OK(dynsa_array_insert(arrays[k], strings[k], LENGTH, NULL));
    }
    for (size_t run = 0; run < (size_t)2 * ROUNDS; run++) {
        const double start = seconds();
        for (size_t i = 0; i < LOOKUPS; i++) {
            dynsa_range range;
            const uint32_t *pattern = strings[run % 2] + random_below(&state, LENGTH - PATTERN);
            CHECK(dynsa_array_search(arrays[run % 2], pattern, PATTERN, &range) == DYNSA_OK &&
                  range.count);
        }
        times[run % 2][run / 2] = (seconds() - start) / LOOKUPS;
    }
    report((struct corpus){"random symbols", NULL, LENGTH}, "search, a million symbols",
           median(times[0], ROUNDS), "four symbols", median(times[1], ROUNDS));
    for (size_t k = 0; k < 2; k++) {
        dynsa_array_free(arrays[k]);
        free(strings[k]);
    }
}
