/* The scanners take linear time. */
#include "suite.h"

TEST(the_scanner_is_linear_on_repetitive_text) {
    const char *const units[] = {"a", "ab", "aaaaaaab", "abaababaabaab"};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const struct bytes bytes = repeated(units[i], 300000 / strlen(units[i]));
        dynsa_text *text = text_of((const char *)bytes.data);
        for (size_t flaw = 0; flaw <= 3000; flaw += 1000) {
            char *pattern = copy_of(bytes.data, 3001);
            pattern[flaw] ^= flaw ? 3 : 0;
            steps = (struct steps){0};
            assert_int_equal(count_of(text, pattern, 0) > 0, !flaw);
            assert_in_range(steps.compared, flaw ? 1 : 3000, 4 * bytes.length);
            free(pattern);
        }
        dynsa_text_free(text);
        free(bytes.data);
    }
}

TEST(a_flagged_scan_decodes_only_near_candidates) {
    const struct bytes bytes = repeated("обычный текст ", 20000);
    dynsa_text *text = text_of((const char *)bytes.data);
    assert_ok(dynsa_text_replace(text, 26000, 0, "ЖУК", strlen("ЖУК")));
    steps.decoded = 0;
    assert_int_equal(count_of(text, "жук", DYNSA_IGNORE_CASE), 1);
    assert_int_equal(count_of(text, "жук", DYNSA_FULL_FOLD | DYNSA_NORMALIZE), 1);
    assert_in_range(steps.decoded, 6, 1000);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(thousands_of_marks_in_a_row_take_linear_steps) {
    const char *const rows[] = {"\u0301", "\u0301\u0323", "\u20D0\u0591", "\U0001F1E9", "\u200D"};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct bytes bytes = repeated(rows[i], 10000);
        bytes.data = splice(bytes.data, 1, bytes.length++, 0, 0, "e", 1);
        dynsa_text *text = indexed_text(bytes.data, bytes.length);
        for (unsigned flags = DYNSA_NORMALIZE; flags <= DYNSA_IGNORE_ACCENTS; flags *= 2) {
            steps.decoded = 0;
            assert_int_equal(count_of(text, rows[i], flags), 0);
            assert_int_equal(count_of(text, (const char *)bytes.data, flags), 1);
            assert_in_range(steps.decoded, 1, 20 * bytes.length);
        }
        dynsa_text_free(text);
        free(bytes.data);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_scanner_is_linear_on_repetitive_text),
        cmocka_unit_test(a_flagged_scan_decodes_only_near_candidates),
        cmocka_unit_test(thousands_of_marks_in_a_row_take_linear_steps),
    };
    return RUN_TESTS(tests);
}
