/* Replacements that name groups. */
#include "suite.h"

static dynsa_query *regex_of(const char *pattern) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query));
    return query;
}

/* Null for `after` means that the replacement is refused. */
static void assert_substitutes(const char *before, const char *pattern, const char *with,
                               const char *after) {
    dynsa_text *text = text_of(before);
    dynsa_query *query = regex_of(pattern);
    assert_int_equal(dynsa_text_substitute_all(text, query, 0, DYNSA_END, with, strlen(with), NULL),
                     after ? DYNSA_OK : DYNSA_ERROR_PATTERN);
    assert_text(text, after ? after : before);
    assert_int_equal(dynsa_text_undo(text), after ? DYNSA_OK : DYNSA_NOT_FOUND);
    assert_text(text, before);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(groups_are_expanded_in_one_undo_step) {
    assert_substitutes("a=1, bc=23", "(\\w+)=(?<value>\\d+)", "${value}:$1$$[$0]",
                       "1:a$[a=1], 23:bc$[bc=23]");
    assert_substitutes("ab", "(x)?(\\w)", "<$1${2}0>", "<a0><b0>");
    assert_substitutes("a b", "(?J)(?<n>a)|(?<n>b)", "${n}${n}", "aa bb");
    assert_substitutes("one\r\ntwo", "$", ";", "one;\r\ntwo;");
    assert_substitutes("ab", "x*", "-", "-a-b-");
    assert_substitutes("ab", "(?<=(a))b", "$1", "aa");
}

TEST(a_missing_group_is_refused_before_anything_changes) {
    static const char *const BAD[] = {
        "$2", "${other}", "${1", "$", "$x", "${}", "$99999999999999999999999"};
    for (size_t i = 0; i < COUNT_OF(BAD); i++) {
        assert_substitutes("a", "(a)", BAD[i], NULL);
        assert_substitutes("no hit", "(a)", BAD[i], NULL);
    }
}

TEST(a_host_can_replace_one_match) {
    dynsa_text *text = text_of("x key=12");
    dynsa_query *query = regex_of("(\\w+)=(-)?(\\d+)");
    const dynsa_match match = {2, 6};
    const dynsa_match expected[] = {match, {2, 3}, {DYNSA_END, 0}, {6, 2}};
    dynsa_match groups[4];
    char made[5] = "";
    size_t total = 0;
    assert_ok(dynsa_text_groups(text, query, match, groups, 4, &total));
    assert_int_equal(total, 4);
    assert_memory_equal(groups, expected, sizeof groups);
    assert_ok(dynsa_text_expand(text, query, match, "$3:$1", 5, made, 4, &total));
    assert_int_equal(total, 6);
    assert_string_equal(made, "12:k");
    assert_int_equal(dynsa_text_groups(text, query, (dynsa_match){3, 5}, groups, 4, &total),
                     DYNSA_NOT_FOUND);
    assert_int_equal(dynsa_text_expand(text, query, match, "$4", 2, NULL, 0, &total),
                     DYNSA_ERROR_PATTERN);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(the_groups_of_many_matches_are_listed_in_one_call) {
    dynsa_text *text = text_of("a=1 bc=-23 d=4");
    dynsa_query *query = regex_of("(\\w+)=(-)?\\d+");
    dynsa_query *plain = query_of("=", 0);
    const dynsa_match expected[] = {{4, 6}, {4, 2}, {7, 1}, {11, 3}, {11, 1}, {DYNSA_END, 0}};
    dynsa_match groups[COUNT_OF(expected)];
    size_t found = 0;
    assert_int_equal(dynsa_query_group_count(query), 3);
    assert_ok(dynsa_text_find_groups(text, query, 1, DYNSA_END, groups, 2, &found));
    assert_int_equal(found, 2);
    assert_memory_equal(groups, expected, sizeof groups);
    assert_ok(dynsa_text_find_groups(text, query, 0, DYNSA_END, groups + 3, 1, &found));
    assert_int_equal(found, 1);
    assert_int_equal(groups[4].length, 1);
    assert_int_equal(dynsa_text_find_groups(text, query, 15, DYNSA_END, groups, 2, &found),
                     DYNSA_ERROR_RANGE);
    assert_int_equal(dynsa_text_find_groups(text, query, 0, DYNSA_END, NULL, 2, &found),
                     DYNSA_ERROR_ARGUMENT);

    assert_int_equal(dynsa_query_group_count(plain), 1);
    assert_ok(dynsa_text_find_groups(text, plain, 0, DYNSA_END, groups, 6, &found));
    assert_int_equal(found, 3);
    assert_int_equal(groups[2].offset, 12);
    dynsa_query_free(plain);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(a_plain_query_has_group_0_and_replace_all_expands_nothing) {
    dynsa_text *text = text_of("Cat cat");
    dynsa_query *query = query_of("cat", DYNSA_IGNORE_CASE);
    assert_ok(dynsa_text_substitute_all(text, query, 0, DYNSA_END, "<$0>", 4, NULL));
    assert_ok(dynsa_text_replace_all(text, query, 2, DYNSA_END, "$0", 2, NULL));
    assert_text(text, "<Cat> <$0>");
    dynsa_query_free(query);
    dynsa_text_free(text);
}

static void assert_substitutes_with(const char *before, const char *pattern, const char *with,
                                    unsigned flags, const char *after) {
    dynsa_text *text = text_of(before);
    dynsa_query *query = regex_of(pattern);
    assert_int_equal(
        dynsa_text_substitute_all_with(text, query, 0, DYNSA_END, with, strlen(with), flags, NULL),
        after ? DYNSA_OK : DYNSA_ERROR_PATTERN);
    assert_text(text, after ? after : before);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(escapes_give_breaks_groups_and_case) {
    const unsigned both = DYNSA_REPLACE_GROUPS | DYNSA_REPLACE_ESCAPES;
    assert_substitutes_with("a,b", ",", "\\n\\t\\\\\\$\\.", both, "a\n\t\\$.b");
    assert_substitutes_with("a,b", ",", "\\n", both | DYNSA_REPLACE_CRLF, "a\r\nb");
    assert_substitutes_with("a,b", ",", "\\n", both | DYNSA_REPLACE_CR, "a\rb");
    assert_substitutes_with("foo_bar", "(\\w+)_(\\w+)", "\\U$1\\E\\u\\2", both, "FOOBar");
    assert_substitutes_with("éTÉ straße", "(x)?(\\w+) (\\w+)", "\\u\\1\\L\\2 \\U\\l\\3\xFF!", both,
                            "Été sTRASSE\xFF!");
    assert_substitutes_with("a", "(a)", "$1\\10", DYNSA_REPLACE_ESCAPES, "$1a0");
    assert_substitutes("a", "(a)", "\\n\\U$1", "\\n\\Ua");
    static const char *const BAD[] = {"\\", "a\\q", "\\2", "\\x41"};
    for (size_t i = 0; i < COUNT_OF(BAD); i++)
        assert_substitutes_with("a", "(a)", BAD[i], both, NULL);
}

TEST(a_replacement_can_keep_the_case_of_each_match) {
    assert_substitutes_with("cat Cat CAT cAT", "(?i)cat", "dog", DYNSA_REPLACE_KEEP_CASE,
                            "dog Dog DOG dog");
    assert_substitutes_with("old Old oldName A 1", "\\w+", "NewÉ", DYNSA_REPLACE_KEEP_CASE,
                            "newé NewÉ newÉ NewÉ NewÉ");
    dynsa_text *text = text_of("ΓΑΤΑ");
    dynsa_query *query = regex_of("\\w+");
    char made[4] = "";
    size_t total = 0;
    const dynsa_match match = {0, dynsa_text_length(text)};
    assert_ok(dynsa_text_expand_with(text, query, match, "dogs", 4, DYNSA_REPLACE_KEEP_CASE, made,
                                     3, &total));
    assert_string_equal(made, "DOG");
    assert_int_equal(total, 4);
    assert_int_equal(dynsa_text_expand_with(text, query, match, "", 0, 0x100, NULL, 0, &total),
                     DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_substitute_all_with(text, query, 0, 1, "", 0, 0x100, NULL),
                     DYNSA_ERROR_ARGUMENT);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_are_expanded_in_one_undo_step),
        cmocka_unit_test(a_missing_group_is_refused_before_anything_changes),
        cmocka_unit_test(a_host_can_replace_one_match),
        cmocka_unit_test(the_groups_of_many_matches_are_listed_in_one_call),
        cmocka_unit_test(a_plain_query_has_group_0_and_replace_all_expands_nothing),
        cmocka_unit_test(escapes_give_breaks_groups_and_case),
        cmocka_unit_test(a_replacement_can_keep_the_case_of_each_match),
    };
    return RUN_TESTS(tests);
}
