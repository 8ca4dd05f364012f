/* Filling things up. This runs with DYNSA_TINY, whose capacities are small enough to reach. */
#include "suite.h"

TEST(an_array_refuses_a_string_for_which_it_has_no_keys_left) {
    static uint8_t symbols[(1 << 24) - 256];
    dynsa_array *array = NULL;
    dynsa_string_id ids[2];
    assert_ok(dynsa_array_new(NULL, DYNSA_SYMBOLS_8, &array));
    assert_ok(dynsa_array_insert(array, symbols, 200, &ids[0]));
    assert_int_equal(dynsa_array_insert(array, symbols, sizeof symbols, &ids[1]),
                     DYNSA_ERROR_LIMIT);
    assert_int_equal(dynsa_array_size(array), 200);
    assert_ok(dynsa_array_insert(array, symbols, 200, &ids[1]));
    assert_int_equal(dynsa_array_size(array), 400);
    dynsa_array_free(array);
}

TEST(a_full_set_refuses_a_key_and_takes_it_after_a_removal) {
    dynsa_set *set = NULL;
    uint32_t key = 0;
    assert_ok(dynsa_set_new(NULL, DYNSA_SYMBOLS_32, &set));
    for (; key < 100000; key++)
        assert_ok(dynsa_set_add(set, &key, 1));
    assert_int_equal(dynsa_set_add(set, &key, 1), DYNSA_ERROR_LIMIT);
    assert_ok(dynsa_set_remove(set, &(uint32_t){7}, 1));
    assert_ok(dynsa_set_add(set, &key, 1));
    dynsa_set_free(set);
}

TEST(a_text_past_the_index_limit_is_scanned_and_says_so) {
    const struct bytes bytes = repeated("word ", 10001);
    dynsa_text *text = text_of((const char *)bytes.data);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_true(statistics_of(text).limited);
    assert_int_equal(statistics_of(text).indexed_bytes, 0);
    assert_int_equal(count_of(text, "word", 0), 10001);

    assert_ok(dynsa_text_replace(text, 0, 5, NULL, 0));
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_false(statistics_of(text).limited);
    assert_int_equal(statistics_of(text).indexed_bytes, 50000);
    assert_int_equal(count_of(text, "word", 0), 10000);
    dynsa_text_free(text);
    free(bytes.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_array_refuses_a_string_for_which_it_has_no_keys_left),
        cmocka_unit_test(a_full_set_refuses_a_key_and_takes_it_after_a_removal),
        cmocka_unit_test(a_text_past_the_index_limit_is_scanned_and_says_so),
    };
    return RUN_TESTS(tests);
}
