/* What a live search reads again. The plays check its counts. */
#include "suite.h"

static void assert_follows(dynsa_text *text, dynsa_query *query) {
    dynsa_search *search = NULL;
    size_t count = 0;
    size_t expected = 0;
    uint64_t state = suite_seed();
    assert_ok(dynsa_search_new(text, query, &search));
    assert_int_equal(dynsa_search_advance(search, 0), DYNSA_PENDING);
    assert_int_equal(dynsa_search_count(search, 0, DYNSA_END, &count), DYNSA_PENDING);
    assert_ok(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
    for (size_t key = 0; key < 12; key++) {
        const size_t at = random_below(&state, dynsa_text_length(text) - 100);
        if (key % 3 == 2)
            assert_ok(dynsa_text_undo(text));
        else
            edit_and_commit(text, at, key % 2, "e");
        steps.scanned = 0;
        assert_int_equal(dynsa_search_count(search, 0, DYNSA_END, &count), DYNSA_PENDING);
        assert_ok(dynsa_search_advance(search, DYNSA_UNTIL_DONE));
        assert_ok(dynsa_search_count(search, 0, at, &count));
        assert_in_range(steps.scanned, 1, 80000);
        assert_ok(dynsa_text_count(text, query, 0, at, &expected));
        assert_int_equal(count, expected);
    }
    dynsa_search_free(search);
    dynsa_query_free(query);
}

TEST(a_key_costs_a_few_blocks_for_any_kind_of_query) {
    static const char *const PATTERNS[] = {"\\b(\\w+) \\1\\b", "\\w{5}\\s+\\w{5}", "^", "e[^z]*z"};
    const struct bytes words = random_words(1000000, suite_seed());
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, words.data, words.length, &text));
    for (size_t i = 0; i < COUNT_OF(PATTERNS); i++) {
        dynsa_query *query = NULL;
        assert_ok(dynsa_query_new_regex(NULL, PATTERNS[i], strlen(PATTERNS[i]), 0, NULL, &query));
        assert_follows(text, query);
    }
    assert_follows(text, query_of("e", DYNSA_IGNORE_ACCENTS));
    assert_follows(text, query_of("ee", 0));
    assert_follows(text, query_of("eeee", DYNSA_TYPOS));
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_rare_pattern_in_an_indexed_text_reads_nothing) {
    const struct bytes words = random_words(1000000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of("NEEDLE", 0);
    dynsa_search *search = NULL;
    size_t count = 0;
    assert_ok(dynsa_search_new(text, query, &search));
    edit_and_commit(text, 500, 0, "NEEDLE");
    steps.scanned = 0;
    assert_ok(dynsa_search_advance(search, 0));
    assert_ok(dynsa_search_count(search, 0, DYNSA_END, &count));
    assert_true(count == 1 && steps.scanned < 1000);
    dynsa_search_free(search);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_new_search_has_n_from_the_index_and_k_from_the_nearest_known_offset) {
    const struct bytes words = random_words(4000000, suite_seed());
    dynsa_text *text = indexed_with((dynsa_options){.index_stride = 4}, words);
    dynsa_query *query = query_of("E", DYNSA_IGNORE_CASE);
    dynsa_search *search = NULL;
    size_t count = 0;
    size_t expected = 0;
    assert_ok(dynsa_search_new(text, query, &search));
    steps.scanned = 0;
    assert_ok(dynsa_search_advance(search, 1000));
    assert_ok(dynsa_search_count(search, 0, DYNSA_END, &count));
    assert_few_steps(scanned, 5000);
    assert_int_equal(count, count_of(text, "E", DYNSA_IGNORE_CASE));
    static const size_t OFFSETS_AND_STEPS[][2] = {{3000000, 1000000}, {3000100, 100}, {50, 50}};
    for (size_t i = 0; i < COUNT_OF(OFFSETS_AND_STEPS); i++) {
        steps.scanned = 0;
        assert_ok(dynsa_search_count(search, 0, OFFSETS_AND_STEPS[i][0], &count));
        assert_in_range(steps.scanned, 1, OFFSETS_AND_STEPS[i][1] + 5000);
        assert_ok(dynsa_text_count(text, query, 0, OFFSETS_AND_STEPS[i][0], &expected));
        assert_int_equal(count, expected);
    }
    dynsa_search_free(search);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_key_costs_a_few_blocks_for_any_kind_of_query),
        cmocka_unit_test(a_rare_pattern_in_an_indexed_text_reads_nothing),
        cmocka_unit_test(a_new_search_has_n_from_the_index_and_k_from_the_nearest_known_offset),
    };
    return RUN_TESTS(tests);
}
