/* The examples of Ferragina and Grossi's paper. */
#include "suite.h"

static const char *const WORDS[] = {"ace", "aid", "atlas", "atom", "attenuate", "by",  "bye", "car",
                                    "cod", "dog", "fit",   "lid",  "patent",    "sun", "zoo"};

static dynsa_set *set_of_words(void) {
    dynsa_set *set = NULL;
    assert_ok(dynsa_set_new(NULL, DYNSA_SYMBOLS_8, &set));
    for (size_t i = COUNT_OF(WORDS); i-- > 0;)
        assert_ok(dynsa_set_add(set, WORDS[i], strlen(WORDS[i])));
    return set;
}

TEST(prefix_at_gives_three_words) {
    dynsa_set *set = set_of_words();
    dynsa_range range;
    assert_ok(dynsa_set_prefix(set, "at", 2, &range));
    assert_true(range.first == 2 && range.count == 3);
    dynsa_set_free(set);
}

TEST(cap_to_left_gives_four_words) {
    dynsa_set *set = set_of_words();
    dynsa_range range;
    assert_ok(dynsa_set_between(set, "cap", 3, "left", 4, &range));
    assert_true(range.first == 7 && range.count == 4);
    dynsa_set_free(set);
}

TEST(substring_at_occurs_five_times) {
    dynsa_array *array = NULL;
    dynsa_range range;
    assert_ok(dynsa_array_new(NULL, DYNSA_SYMBOLS_8, &array));
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        assert_ok(dynsa_array_insert(array, WORDS[i], strlen(WORDS[i]), NULL));
    assert_ok(dynsa_array_search(array, "at", 2, &range));
    assert_int_equal(range.count, 5);
    dynsa_array_free(array);
}

TEST(zbxz_matches_axxbyxa_at_offset_two) {
    const uint32_t x = DYNSA_PARAMETER('x');
    const uint32_t y = DYNSA_PARAMETER('y');
    const uint32_t z = DYNSA_PARAMETER('z');
    const uint32_t text[] = {'a', x, x, 'b', y, x, 'a'};
    const uint32_t pattern[] = {z, 'b', x, z};
    dynsa_array *array = NULL;
    dynsa_range range;
    dynsa_suffix suffix;
    assert_ok(dynsa_array_new(NULL, DYNSA_SYMBOLS_PARAMETERIZED, &array));
    assert_ok(dynsa_array_insert(array, text, COUNT_OF(text), NULL));
    assert_ok(dynsa_array_search(array, pattern, COUNT_OF(pattern), &range));
    assert_int_equal(range.count, 1);
    assert_ok(dynsa_array_suffix_at(array, range.first, &suffix));
    assert_int_equal(suffix.offset, 2);
    dynsa_array_free(array);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prefix_at_gives_three_words),
        cmocka_unit_test(cap_to_left_gives_four_words),
        cmocka_unit_test(substring_at_occurs_five_times),
        cmocka_unit_test(zbxz_matches_axxbyxa_at_offset_two),
    };
    return RUN_TESTS(tests);
}
