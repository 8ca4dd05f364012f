/* Searching history. */
#include "suite.h"

TEST(a_lost_match_comes_with_its_version_and_passage) {
    dynsa_text *text = text_of("keep the quick fox here");
    dynsa_query *query = query_of("quick", 0);
    edit_and_commit(text, 5, 14, "");
    edit_and_commit(text, 0, 0, "and ");
    dynsa_past_match match;
    size_t found = 0;
    char passage[15] = "";
    assert_ok(dynsa_text_find_history(text, query, &match, 1, &found));
    assert_true(found == 1 && match.version == 0 && match.offset == 9 && match.length == 5);
    assert_ok(dynsa_text_passage(text, match, &match));
    assert_int_equal(match.length, 14);
    assert_ok(dynsa_text_read_version(text, match.version, match.offset, match.length, passage));
    assert_string_equal(passage, "the quick fox ");
    assert_int_equal(history_count_of(text, "keep", 0), 0);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lost_match_comes_with_its_version_and_passage),
    };
    return RUN_TESTS(tests);
}
