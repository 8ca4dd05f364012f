/* The piece tree, and the lines that it counts. */
#include "suite.h"

#include "buffer/surplus.h"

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

TEST(the_surplus_of_any_four_bytes_is_that_of_decoding_them) {
    static const uint8_t EDGES[] = {0,    0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF,
                                    0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1, 0xEC, 0xED,
                                    0xEE, 0xEF, 0xF0, 0xF1, 0xF4, 0xF5};
    const size_t edges = COUNT_OF(EDGES);
    for (size_t number = 0; number < edges * edges * edges * edges; number++) {
        uint8_t bytes[4];
        for (size_t i = 0, rest = number; i < 4; i++, rest /= edges)
            bytes[i] = EDGES[rest % edges];
        struct surplus expected = {0, 0};
        for (size_t at = 0, length = 0; at < 4; at += length) {
            expected.pairs += naive_decode((struct bytes){bytes, 4}, at, &length) > 0xFFFF;
            expected.bytes += length - 1;
        }
        const struct surplus found = surplus_of_bytes(bytes, 0, 4);
        assert_true(found.bytes == expected.bytes && found.pairs == expected.pairs);
    }
}

TEST(a_conversion_in_one_huge_line_reads_a_few_blocks) {
    enum { TIMES = 400000, UNIT_BYTES = 10, UNIT_UNITS = 5, EDITS = 2000, LOG_PIECES = 13 };
    const struct bytes line = repeated("a\u00E9\u20AC\U0001F600", TIMES);
    dynsa_text *text = text_of((const char *)line.data);
    uint64_t state = suite_seed();
    for (size_t i = 0; i < EDITS; i++) {
        const size_t index = random_below(&state, TIMES);
        size_t found = 0;
        dynsa_position position;
        assert_ok(dynsa_text_replace(text, random_below(&state, TIMES) * UNIT_BYTES, 1, "b", 1));
        steps = (struct steps){0};
        assert_ok(dynsa_text_to_units(text, index * UNIT_BYTES + 8, DYNSA_UNIT_UTF16, &found));
        assert_int_equal(found, index * UNIT_UNITS + 3);
        assert_in_range(steps.rope_nodes, 1, 40 * LOG_PIECES);
        assert_in_range(steps.measured, 1, 2 * LOG_PIECES * SURPLUS_BLOCK);
        steps = (struct steps){0};
        assert_ok(dynsa_text_from_units(text, index * UNIT_UNITS + 4, DYNSA_UNIT_UTF16, &found));
        assert_int_equal(found, index * UNIT_BYTES + 6);
        assert_ok(dynsa_text_position_of(text, found, DYNSA_UNIT_CODE_POINT, &position));
        assert_int_equal(position.column, index * 4 + 3);
        assert_ok(dynsa_text_offset_of(text, position, DYNSA_UNIT_CODE_POINT, &found));
        assert_int_equal(found, index * UNIT_BYTES + 6);
        assert_in_range(steps.rope_nodes, 1, 40 * LOG_PIECES);
        assert_in_range(steps.measured, 1, 3 * LOG_PIECES * SURPLUS_BLOCK);
    }
    dynsa_text_free(text);
    free(line.data);
}

TEST(conversions_refuse_bad_arguments_and_leave_bytes_alone) {
    dynsa_text *text = text_of("\u20AC");
    size_t found = 0;
    for (size_t back = 0; back < 2; back++) {
        dynsa_status (*const convert)(const dynsa_text *, size_t, dynsa_unit, size_t *) =
            back ? dynsa_text_from_units : dynsa_text_to_units;
        assert_ok(convert(text, 2, DYNSA_UNIT_BYTE, &found));
        assert_int_equal(convert(text, SIZE_MAX, DYNSA_UNIT_UTF16, &found), DYNSA_ERROR_RANGE);
        assert_int_equal(convert(text, 4, DYNSA_UNIT_BYTE, &found), DYNSA_ERROR_RANGE);
        assert_int_equal(convert(text, 0, (dynsa_unit)3, &found), DYNSA_ERROR_ARGUMENT);
        assert_int_equal(convert(NULL, 0, DYNSA_UNIT_UTF16, &found), DYNSA_ERROR_ARGUMENT);
        assert_int_equal(convert(text, 0, DYNSA_UNIT_UTF16, NULL), DYNSA_ERROR_ARGUMENT);
        assert_int_equal(found, 2);
    }
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_and_lines_take_logarithmic_steps),
        cmocka_unit_test(a_column_past_the_line_or_inside_a_pair_is_moved_back),
        cmocka_unit_test(the_surplus_of_any_four_bytes_is_that_of_decoding_them),
        cmocka_unit_test(a_conversion_in_one_huge_line_reads_a_few_blocks),
        cmocka_unit_test(conversions_refuse_bad_arguments_and_leave_bytes_alone),
    };
    return RUN_TESTS(tests);
}
