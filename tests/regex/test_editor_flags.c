/* The flags that make a regular expression match as people expect of an editor. */
#include "suite.h"

static void assert_replaces(const char *before, const char *pattern, unsigned flags,
                            const char *with, const char *after) {
    dynsa_text *text = text_of(before);
    dynsa_query *query = NULL;
    size_t counts[2];
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), flags, NULL, &query));
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &counts[0]));
    assert_ok(dynsa_text_substitute_all(text, query, 0, DYNSA_END, with, strlen(with), &counts[1]));
    assert_text(text, after);
    assert_int_equal(counts[0], counts[1]);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(empty_matches_can_be_those_of_sed) {
    assert_replaces("a\nb\n", "(.*)", DYNSA_FEWER_EMPTY, "<$1>", "<a>\n<b>\n");
    assert_replaces("a\n\nb", "(.*)", DYNSA_FEWER_EMPTY, "<$1>", "<a>\n<>\n<b>");
    assert_replaces("a\r\nb\r\n", "$", DYNSA_FEWER_EMPTY, "!", "a!\r\nb!\r\n");
    assert_replaces("baaac", "a*", DYNSA_FEWER_EMPTY, "x", "xbxcx");
    assert_replaces("", "^", DYNSA_FEWER_EMPTY, "x", "x");
    assert_replaces("a\n", "(.*)", 0, "<$1>", "<a><>\n<>");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(empty_matches_can_be_those_of_sed),
    };
    return RUN_TESTS(tests);
}
