/* The paper's bounds, in steps. A level is one of the tree, of which there are O(log N). */
#include "suite.h"

#include "sbtree/array/array.h"
#include "sbtree/array/sorted.h"
#include "sbtree/linked/node.h"

static const uint32_t ALPHABETS[] = {2, 4, 256, 65536, 1000000};

struct sample {
    dynsa_array *array;
    dynsa_string_id id;
    uint32_t *symbols;
    size_t length, levels;
};

static size_t levels_of(const struct tree *tree) {
    size_t most = 1;
    for (size_t keys = tree->size[ALL_KEYS]; keys > 1; keys /= MIN_SLOTS)
        most++;
    assert_true(tree->height < most);
    return tree->height + 1;
}

/* A random string in which each symbol of the alphabet occurs. */
static struct sample sample_of(dynsa_alphabet alphabet, uint32_t kinds, size_t length) {
    struct sample sample = {.length = max_size(length, kinds)};
    uint64_t state = suite_seed();
    sample.symbols = take(sample.length, sizeof(uint32_t));
    for (size_t i = 0; i < sample.length; i++) {
        const size_t other = random_below(&state, i + 1);
        sample.symbols[i] = sample.symbols[other];
        sample.symbols[other] = DYNSA_PARAMETER(i % kinds);
    }
    assert_ok(dynsa_array_new(NULL, alphabet, &sample.array));
    assert_ok(dynsa_array_insert(sample.array, sample.symbols, sample.length, &sample.id));
    sample.levels = levels_of(&sample.array->suffixes.tree);
    return sample;
}

static void free_sample(struct sample sample) {
    dynsa_array_free(sample.array);
    free(sample.symbols);
}

/* One key for each level, and no symbol of the pattern matched twice. */
static void assert_searches_are_bounded(struct sample sample) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 300; round++) {
        const size_t length = 1 + random_below(&state, round % 2 ? 20 : 2000);
        uint32_t *pattern = copy_of(sample.symbols + random_below(&state, sample.length - length),
                                    length * sizeof *pattern);
        pattern[random_below(&state, length)] ^= round % 3 == 0;
        dynsa_range range;
        steps = (struct steps){0};
        assert_ok(dynsa_array_search(sample.array, pattern, length, &range));
        assert_in_range(steps.keys, range.count > 0, sample.levels);
        assert_in_range(steps.symbols, range.count ? length : 0, length + sample.levels);
        assert_in_range(steps.nodes, sample.levels, 2 * sample.levels);
        free(pattern);
    }
}

static void assert_insertion_is_bounded(struct sample sample, const uint32_t *symbols,
                                        size_t length) {
    dynsa_string_id id = 0;
    steps = (struct steps){0};
    assert_ok(dynsa_array_insert(sample.array, symbols, length, &id));
    const size_t levels = levels_of(&sample.array->suffixes.tree);
    assert_int_equal(steps.inserted, length);
    assert_in_range(steps.nodes, length, 6 * length * levels);
    assert_in_range(steps.symbols, length, length * (levels + 18));
    steps = (struct steps){0};
    assert_ok(dynsa_array_remove(sample.array, id));
    assert_in_range(steps.nodes, length, 6 * length * levels);
    assert_int_equal(steps.symbols, 0);
}

static void assert_marks_are_bounded(struct sample sample) {
    for (size_t offset = 0; offset < sample.length; offset += sample.length / 100) {
        steps = (struct steps){0};
        assert_ok(dynsa_array_delete(sample.array, (dynsa_suffix){sample.id, offset}));
        assert_ok(dynsa_array_undelete(sample.array, (dynsa_suffix){sample.id, offset}));
        assert_int_equal(steps.nodes, 2 * sample.levels);
        assert_int_equal(steps.symbols, 0);
    }
}

static void assert_all_bounds(struct sample sample) {
    enum { LENGTH = 4000 };
    uint32_t *run = take(LENGTH, sizeof *run);
    assert_searches_are_bounded(sample);
    assert_marks_are_bounded(sample);
    assert_insertion_is_bounded(sample, sample.symbols + 1000, LENGTH);
    assert_insertion_is_bounded(sample, run, LENGTH);
    free(run);
    free_sample(sample);
}

TEST(search_insertion_and_marks_keep_their_bounds_for_every_alphabet) {
    for (size_t i = 0; i < COUNT_OF(ALPHABETS); i++)
        assert_all_bounds(sample_of(DYNSA_SYMBOLS_32, ALPHABETS[i], 50000));
}

TEST(they_keep_them_on_a_run_of_one_symbol) {
    assert_all_bounds(sample_of(DYNSA_SYMBOLS_32, 1, 20000));
}

TEST(they_keep_them_for_parameterized_strings) {
    assert_all_bounds(sample_of(DYNSA_SYMBOLS_PARAMETERIZED, 3, 10000));
    assert_all_bounds(sample_of(DYNSA_SYMBOLS_PARAMETERIZED, 5000, 10000));
}

static uint64_t steps_to_walk(const struct sample *sample) {
    dynsa_cursor cursor;
    steps = (struct steps){0};
    assert_ok(dynsa_array_walk(sample->array, (dynsa_range){0, dynsa_array_size(sample->array)},
                               &cursor));
    while (dynsa_array_next(sample->array, &cursor, NULL, NULL) == DYNSA_OK) {
    }
    return steps.nodes;
}

TEST(marked_suffixes_slow_neither_search_nor_listing) {
    const struct sample sample = sample_of(DYNSA_SYMBOLS_32, 2, 100000);
    assert_in_range(steps_to_walk(&sample), sample.length, 4 * sample.length);
    assert_ok(
        dynsa_array_delete_run(sample.array, (dynsa_suffix){sample.id, 10}, sample.length - 10));
    assert_in_range(steps_to_walk(&sample), 10, sample.levels * 2 * 10);
    assert_searches_are_bounded(sample);
    free_sample(sample);
}

static const void *key_of(void *context, const void *record, size_t *length) {
    ++*(size_t *)context;
    *length = 12;
    return record;
}

TEST(a_search_of_records_asks_for_one_key_per_level) {
    const struct bytes words = random_words(20000, suite_seed());
    dynsa_records *records = NULL;
    size_t asked = 0;
    assert_ok(dynsa_records_new(NULL, DYNSA_SYMBOLS_8, key_of, &asked, &records));
    for (size_t at = 0; at + 12 <= words.length; at++)
        assert_ok(dynsa_records_add(records, words.data + at, NULL));
    for (size_t at = 0; at + 12 <= words.length; at += 37) {
        dynsa_range range;
        asked = 0;
        assert_ok(dynsa_records_prefix(records, words.data + at, 1 + at % 12, &range));
        assert_true(range.count > 0);
        assert_in_range(asked, 1, levels_of(&records->sorted.tree));
    }
    dynsa_records_free(records);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(search_insertion_and_marks_keep_their_bounds_for_every_alphabet),
        cmocka_unit_test(they_keep_them_on_a_run_of_one_symbol),
        cmocka_unit_test(they_keep_them_for_parameterized_strings),
        cmocka_unit_test(marked_suffixes_slow_neither_search_nor_listing),
        cmocka_unit_test(a_search_of_records_asks_for_one_key_per_level),
    };
    return RUN_TESTS(tests);
}
