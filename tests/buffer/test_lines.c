/* The piece tree, and the lines that it counts. */
#include "suite.h"

TEST(edits_and_lines_take_logarithmic_steps) {
    enum { EDITS = 20000, LOG_PIECES = 16 };
    const struct bytes words = random_words(1000000, suite_seed());
    dynsa_text *text = text_of((const char *)words.data);
    uint64_t state = suite_seed();
    for (size_t i = 0; i < EDITS; i++) {
        const size_t offset = random_below(&state, words.length);
        size_t line = 0;
        size_t start = 0;
        size_t length = 0;
        steps = (struct steps){0};
        assert_ok(dynsa_text_replace(text, offset, 1, "x", 1));
        assert_in_range(steps.rope_nodes, 1, 16 * LOG_PIECES);
        steps = (struct steps){0};
        assert_ok(dynsa_text_line_of(text, offset, &line));
        assert_ok(dynsa_text_line_at(text, line, &start, &length));
        assert_in_range(offset, start, start + length - 1);
        assert_in_range(steps.rope_nodes, 1, 8 * LOG_PIECES);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_column_past_the_line_or_inside_a_pair_is_moved_back) {
    dynsa_text *text = text_of("a\U0001F600b\r\nc");
    const size_t expected[] = {0, 1, 1, 5, 6, 6};
    for (size_t column = 0; column < COUNT_OF(expected); column++) {
        size_t offset = 0;
        assert_ok(
            dynsa_text_offset_of(text, (dynsa_position){0, column}, DYNSA_UNIT_UTF16, &offset));
        assert_int_equal(offset, expected[column]);
    }
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_and_lines_take_logarithmic_steps),
        cmocka_unit_test(a_column_past_the_line_or_inside_a_pair_is_moved_back),
    };
    return RUN_TESTS(tests);
}
