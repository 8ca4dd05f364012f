/* What people delete, and the passages that they get back. */
#include "suite.h"

enum { MOST = 8 };

static const char FUNCTION[] = "def total(items):\n"
                               "    net = Decimal(0)\n"
                               "    for item in items:\n"
                               "        net += item.price\n"
                               "    return net\n";
static const char HEAD[] = "import os\n\n";
static const char TAIL[] = "\ndef other():\n    pass\n";

static char *joined(const char *head, const char *middle, const char *tail) {
    static char all[4096];
    (void)snprintf(all, sizeof all, "%s%s%s", head, middle, tail);
    return all;
}

static void update_to(dynsa_text *text, const char *bytes) {
    assert_ok(dynsa_text_update(text, 0, dynsa_text_length(text), bytes, strlen(bytes)));
    assert_ok(dynsa_text_commit(text, NULL));
}

/* With a null pattern, it lists. */
static size_t find(const dynsa_text *text, const char *pattern, dynsa_past_match out[MOST]) {
    dynsa_query *query = pattern ? query_of(pattern, 0) : NULL;
    size_t found = 0;
    assert_ok(query ? dynsa_text_find_passages(text, query, NULL, out, MOST, &found)
                    : dynsa_text_list_passages(text, NULL, out, MOST, &found));
    dynsa_query_free(query);
    return found;
}

static void assert_bytes(const dynsa_text *text, dynsa_past_match range, const char *expected) {
    char *bytes = take(range.length, 1);
    assert_ok(dynsa_text_read_version(text, range.version, range.offset, range.length, bytes));
    assert_string_equal(bytes, expected);
    free(bytes);
}

static dynsa_past_match assert_only(const dynsa_text *text, const char *pattern,
                                    const char *expected) {
    dynsa_past_match found[MOST];
    assert_int_equal(find(text, pattern, found), 1);
    assert_bytes(text, *found, expected);
    return *found;
}

static void assert_none(const dynsa_text *text, const char *pattern) {
    assert_int_equal(find(text, pattern, (dynsa_past_match[MOST]){{0}}), 0);
}

static dynsa_passage_info restore(dynsa_text *text, dynsa_past_match passage) {
    dynsa_passage_info info;
    char *bytes = take(passage.length, 1);
    assert_ok(dynsa_text_passage_info(text, passage, &info));
    assert_ok(
        dynsa_text_read_version(text, passage.version, passage.offset, passage.length, bytes));
    assert_ok(dynsa_text_replace(text, info.offset, info.length, bytes, passage.length));
    assert_ok(dynsa_text_commit(text, NULL));
    free(bytes);
    return info;
}

TEST(a_sentence_that_is_erased_key_by_key_comes_back_whole) {
    for (size_t forwards = 0; forwards < 2; forwards++) {
        dynsa_text *text = text_of("Keep this. The quick brown fox jumps. And this.");
        for (size_t i = 0; i < 27; i++)
            edit_and_commit(text, forwards ? 11 : 37 - i, 1, "");
        assert_only(text, NULL, "The quick brown fox jumps. ");
        (void)restore(text, assert_only(text, "brown", "The quick brown fox jumps. "));
        assert_text(text, "Keep this. The quick brown fox jumps. And this.");
        assert_none(text, NULL);
        dynsa_text_free(text);
    }
}

TEST(a_sentence_that_is_typed_and_undone_key_by_key_comes_back_whole) {
    static const char TYPED[] = "never mind this sentence";
    dynsa_text *text = text_of("");
    for (size_t i = 0; TYPED[i]; i++)
        edit_and_commit(text, i, 0, (char[]){TYPED[i], 0});
    assert_ok(dynsa_text_checkout(text, 0));
    assert_only(text, "mind", TYPED);
    dynsa_text_free(text);
}

TEST(a_function_that_is_deleted_line_by_line_comes_back_whole) {
    dynsa_text *text = text_of(joined(HEAD, FUNCTION, TAIL));
    for (const char *line = FUNCTION; *line; line = strchr(line, '\n') + 1)
        edit_and_commit(text, strlen(HEAD), strcspn(line, "\n") + 1, "");
    edit_and_commit(text, 0, 0, "# a new first line\n");
    const dynsa_passage_info info = restore(text, assert_only(text, NULL, FUNCTION));
    assert_true(info.line == 2 && info.length == 0);
    assert_text(text, joined("# a new first line\nimport os\n\n", FUNCTION, TAIL));
    dynsa_text_free(text);
}

TEST(a_rewritten_function_that_a_checkout_has_reverted_comes_back_whole) {
    static const char REWRITTEN[] = "def total(items):\n"
                                    "    net = Decimal(\n"
                                    "        sum(item.price for item in items)\n"
                                    "    )\n"
                                    "    return net.quantize(CENT)\n";
    dynsa_text *text = text_of(joined(HEAD, FUNCTION, TAIL));
    update_to(text, joined(HEAD, REWRITTEN, TAIL));
    update_to(text, joined(HEAD, FUNCTION, TAIL));
    assert_only(text, NULL, REWRITTEN);
    const dynsa_past_match passage = assert_only(text, "def total", REWRITTEN);
    dynsa_query *query = query_of("quantize", 0);
    dynsa_past_match line;
    dynsa_match changed[MOST];
    size_t total = 0;
    dynsa_match match;
    assert_ok(dynsa_text_passage_line(text, passage, query, &line, &match));
    assert_true(match.length && match.offset >= line.offset &&
                match.offset < line.offset + line.length);
    assert_bytes(text, line, "return net.quantize(CENT)");
    assert_ok(dynsa_text_passage_changes(text, passage, changed, MOST, &total));
    assert_in_range(total, 2, MOST);
    assert_bytes(
        text,
        (dynsa_past_match){passage.version, changed[total - 1].offset, changed[total - 1].length},
        ".quantize(CENT)");
    assert_int_equal(restore(text, passage).length, strlen(FUNCTION));
    assert_text(text, joined(HEAD, REWRITTEN, TAIL));
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(five_lines_that_similar_ones_are_pasted_over_are_one_passage) {
    static const char OLD[] =
        "width = 10\r\nheight = 20\r\ndepth = 30\r\ncolour = red\r\nname = box\r\n";
    static const char NEW[] =
        "width = 11\r\nheight = 20\r\ndepth = 33\r\ncolour = tan\r\nname = bin\r\n";
    dynsa_text *text = text_of(joined("[a]\r\n\r\n", OLD, "\r\n[b]\r\n"));
    update_to(text, joined("[a]\r\n\r\n", NEW, "\r\n[b]\r\n"));
    assert_only(text, NULL, OLD);
    dynsa_text_free(text);
}

TEST(formatting_and_new_line_endings_add_no_passage) {
    dynsa_text *text = text_of("if (a) {\n  launch(rockets);\n  try_delay(i);\n}\n");
    edit_and_commit(text, 9, 19, "");
    update_to(text, "if (a)\n{\n\ttry_delay (i);\n}\n");
    update_to(text, "if (a)\r\n{\r\n\ttry_delay (i);\r\n}\r\n");
    edit_and_commit(text, 0, dynsa_text_length(text), "if(a){ try_delay ( i ); }");
    assert_only(text, NULL, "  launch(rockets);\n");
    assert_none(text, "try_delay(i");
    assert_true(history_count_of(text, "try_delay(i", 0) > 0);
    dynsa_text_free(text);
}

TEST(switching_branches_back_and_forth_lists_each_missing_passage_once) {
    static const char FEATURE[] = "def feature():\n    return 42\n";
    dynsa_text *text = text_of(joined(HEAD, FUNCTION, TAIL));
    for (size_t i = 0; i < 3; i++) {
        update_to(text, joined(HEAD, FEATURE, TAIL));
        update_to(text, joined(HEAD, FUNCTION, TAIL));
    }
    assert_int_equal(assert_only(text, NULL, FEATURE).version, 5);
    dynsa_text_free(text);
}

TEST(what_is_moved_or_put_back_is_not_listed) {
    dynsa_text *text = text_of(joined(HEAD, FUNCTION, TAIL));
    update_to(text, joined("import os\n\ndef other():\n    pass\n", "\n", FUNCTION));
    assert_none(text, NULL);
    edit_and_commit(text, 0, 10, "");
    edit_and_commit(text, dynsa_text_length(text), 0, "import os\n");
    assert_none(text, "import");
    dynsa_text_free(text);
}

TEST(a_line_is_not_taken_for_the_start_of_a_longer_one) {
    dynsa_text *text = text_of("retry_limit = 1\nretry_limit = 10\n");
    edit_and_commit(text, 0, 16, "");
    assert_only(text, NULL, "retry_limit = 1\n");
    update_to(text, "retry_limit = 100\n");
    assert_only(text, "10", "retry_limit = 10\n");
    dynsa_text_free(text);
}

TEST(deletions_that_are_undone_are_not_listed) {
    dynsa_text *text = text_of("one elephantine\ntwo hippopotamus\n");
    edit_and_commit(text, 4, 11, "");
    edit_and_commit(text, 9, 12, "");
    assert_ok(dynsa_text_replace(text, 9, 0, "hippopotamus", 12));
    assert_ok(dynsa_text_replace(text, 4, 0, "elephantine", 11));
    assert_ok(dynsa_text_commit(text, NULL));
    assert_none(text, NULL);
    dynsa_text_free(text);
}

TEST(a_passage_has_the_date_of_its_deletion) {
    const int64_t day = INT64_C(86400000000);
    dynsa_text *text = text_of("");
    assert_ok(dynsa_text_replace(text, 0, 0, "first\r\nwritten on the first\r\n", 29));
    assert_ok(dynsa_text_commit_at(text, day, NULL));
    assert_ok(dynsa_text_replace(text, 7, 22, NULL, 0));
    assert_ok(dynsa_text_commit_at(text, 22 * day, NULL));
    edit_and_commit(text, 0, 0, "later ");
    const dynsa_passage_info info =
        restore(text, assert_only(text, NULL, "written on the first\r\n"));
    assert_true(info.time == 22 * day && info.line == 1 && info.offset == 13);
    dynsa_text_free(text);
}

TEST(a_part_of_a_word_comes_back_as_the_word) {
    dynsa_text *text = text_of("ripe bananas");
    edit_and_commit(text, 6, 3, "");
    assert_none(text, NULL);
    (void)restore(text, assert_only(text, "bananas", "bananas"));
    assert_text(text, "ripe bananas");
    dynsa_text_free(text);
}

TEST(restoring_keeps_what_was_typed_there_since) {
    dynsa_text *text = text_of("a\nthe deleted line\nb\n");
    edit_and_commit(text, 2, 17, "");
    edit_and_commit(text, 2, 0, "a new line\n");
    (void)restore(text, assert_only(text, NULL, "the deleted line\n"));
    assert_text(text, "a\nthe deleted line\na new line\nb\n");
    dynsa_text_free(text);
}

TEST(many_megabytes_are_one_passage) {
    const struct bytes words = random_words(8 << 20, suite_seed());
    memcpy(words.data + (5 << 20), " NEEDLE ", 8);
    dynsa_text *text = NULL;
    dynsa_past_match found[MOST];
    assert_ok(dynsa_text_new(NULL, words.data, words.length, &text));
    update_to(text, "");
    assert_int_equal(find(text, "NEEDLE", found), 1);
    assert_true(found->offset == 0 && found->length == words.length);
    (void)restore(text, *found);
    assert_none(text, NULL);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_change_in_a_very_long_line_is_widened_only_to_words) {
    const struct bytes line = repeated("var a=f(b);", 50000);
    memcpy(line.data + 220000, "var secretKey=1234567;", 22);
    dynsa_text *text = text_of((const char *)line.data);
    edit_and_commit(text, 220010, 8, "Id=0");
    (void)restore(text, assert_only(text, "secret", "secretKey=1234567"));
    assert_text(text, (const char *)line.data);
    dynsa_text_free(text);
    free(line.data);
}

TEST(several_words_find_the_passages_that_have_them_all) {
    dynsa_text *text = text_of("alpha beta\n.\nbeta gamma\n.\ngamma, beta and alpha\n");
    edit_and_commit(text, 26, 22, "");
    edit_and_commit(text, 13, 11, "");
    edit_and_commit(text, 0, 11, "");
    dynsa_query *queries[] = {query_of("BETA", DYNSA_IGNORE_CASE), query_of("alpha", 0)};
    dynsa_passage_search *search = NULL;
    dynsa_past_match found[MOST];
    size_t total = 0;
    assert_ok(dynsa_passage_search_new(text, (const dynsa_query *[]){queries[0], queries[1]}, 2,
                                       &search));
    assert_ok(dynsa_passage_search_advance(search, DYNSA_UNTIL_DONE));
    assert_ok(dynsa_passage_search_find(search, 1, found, MOST, &total));
    assert_int_equal(total, 2);
    assert_bytes(text, *found, "gamma, beta and alpha\n");
    (void)restore(text, *found);
    assert_int_equal(dynsa_passage_search_find(search, 0, found, MOST, &total), DYNSA_PENDING);
    assert_ok(dynsa_passage_search_advance(search, DYNSA_UNTIL_DONE));
    assert_ok(dynsa_passage_search_find(search, 0, found, MOST, &total));
    assert_int_equal(total, 1);
    dynsa_passage_search_free(search);
    dynsa_query_free(queries[0]);
    dynsa_query_free(queries[1]);
    dynsa_text_free(text);
}

TEST(a_search_reads_only_the_versions_whose_excerpts_have_a_match) {
    dynsa_text *text = text_of("a needle in a line\n");
    edit_and_commit(text, 0, 0, " ");
    edit_and_commit(text, 1, 19, "");
    for (size_t i = 0; i < 5000; i++) {
        edit_and_commit(text, 0, 0, "some words ");
        edit_and_commit(text, 0, 5, "");
    }
    catch_up(text);
    steps = (struct steps){0};
    assert_only(text, "needle", " a needle in a line\n");
    assert_in_range(steps.passages, 1, 400);
    dynsa_text_free(text);
}

TEST(the_index_tells_that_the_text_still_has_a_passage) {
    const struct bytes words = random_words(1 << 20, suite_seed());
    memcpy(words.data + 1000, "\nan_identifier = 1\n", 19);
    memcpy(words.data + 900000, "\nan_identifier=1;\n", 18);
    dynsa_text *text = indexed_text(words.data, words.length);
    edit_and_commit(text, 1001, 18, "");
    catch_up(text);
    steps = (struct steps){0};
    assert_none(text, NULL);
    assert_true(steps.nodes > 0);
    assert_few_steps(scanned, 10000);
    dynsa_text_free(text);
    free(words.data);
}

TEST(bad_arguments_are_refused) {
    dynsa_text *text = text_of("text");
    dynsa_passage_search *search = NULL;
    const dynsa_query *queries[DYNSA_PASSAGE_QUERY_LIMIT + 1] = {NULL};
    dynsa_passage_info info;
    dynsa_past_match out;
    size_t found = 0;
    const dynsa_status statuses[] = {
        dynsa_text_find_passages(text, NULL, NULL, &out, 1, &found),
        dynsa_text_list_passages(text, NULL, NULL, 1, &found),
        dynsa_text_passage_info(NULL, (dynsa_past_match){0, 0, 1}, &info),
        dynsa_text_passage_info(text, (dynsa_past_match){0, 0, 1}, NULL),
        dynsa_text_passage_line(text, (dynsa_past_match){0, 0, 1}, NULL, NULL, NULL),
        dynsa_text_passage_changes(text, (dynsa_past_match){0, 0, 1}, NULL, 1, &found),
        dynsa_passage_search_new(text, queries, 1, &search),
        dynsa_passage_search_advance(NULL, 0),
        dynsa_passage_search_find(NULL, 0, &out, 1, &found)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_int_equal(statuses[i], DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_passage_search_new(text, queries, COUNT_OF(queries), &search),
                     DYNSA_ERROR_LIMIT);
    assert_int_equal(dynsa_text_passage_info(text, (dynsa_past_match){0, 2, 3}, &info),
                     DYNSA_ERROR_RANGE);
    assert_int_equal(dynsa_text_passage_info(text, (dynsa_past_match){1, 0, 0}, &info),
                     DYNSA_NOT_FOUND);
    assert_ok(dynsa_text_passage_line(text, (dynsa_past_match){0, 4, 0}, NULL, &out, NULL));
    dynsa_passage_search_free(NULL);
    dynsa_text_free(text);
}

TEST(a_pause_of_an_hour_ends_an_erasure) {
    const int64_t minute = 60000000;
    const int64_t times[] = {0, 59 * minute, 120 * minute};
    dynsa_text *text = text_of("line one\nline two\nline 333\nstays\n");
    dynsa_past_match found[MOST];
    for (size_t i = 0; i < 3; i++) {
        assert_ok(dynsa_text_replace(text, 0, 9, NULL, 0));
        assert_ok(dynsa_text_commit_at(text, times[i], NULL));
    }
    assert_int_equal(find(text, "line", found), 2);
    assert_bytes(text, found[0], "line 333\n");
    assert_bytes(text, found[1], "line one\nline two\n");
    assert_true(restore(text, found[1]).time == times[1]);
    dynsa_text_free(text);
}

TEST(a_passage_is_restored_with_the_line_endings_that_the_text_has_now) {
    static const char *const CASES[][3] = {
        {"top\na lost line\n\nend\n", "top\n\nend\n", "top\r\n\r\nend\r\n"},
        {"top\r\na lost line\r\n\r\nend\r\n", "top\r\n\r\nend\r\n", "top\n\nend\n"}};
    for (size_t i = 0; i < 2; i++) {
        dynsa_text *text = text_of(CASES[i][0]);
        dynsa_past_match found[MOST];
        dynsa_passage_info info;
        char bytes[64];
        size_t length = 0;
        update_to(text, CASES[i][1]);
        update_to(text, CASES[i][2]);
        assert_int_equal(find(text, "lost", found), 1);
        assert_ok(dynsa_text_passage_info(text, found[0], &info));
        assert_ok(dynsa_text_passage_bytes(text, found[0], bytes, &length));
        assert_ok(dynsa_text_replace(text, info.offset, info.length, bytes, length));
        assert_text(text, CASES[!i][0]);
        dynsa_text_free(text);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sentence_that_is_erased_key_by_key_comes_back_whole),
        cmocka_unit_test(a_sentence_that_is_typed_and_undone_key_by_key_comes_back_whole),
        cmocka_unit_test(a_function_that_is_deleted_line_by_line_comes_back_whole),
        cmocka_unit_test(a_rewritten_function_that_a_checkout_has_reverted_comes_back_whole),
        cmocka_unit_test(five_lines_that_similar_ones_are_pasted_over_are_one_passage),
        cmocka_unit_test(formatting_and_new_line_endings_add_no_passage),
        cmocka_unit_test(switching_branches_back_and_forth_lists_each_missing_passage_once),
        cmocka_unit_test(what_is_moved_or_put_back_is_not_listed),
        cmocka_unit_test(a_line_is_not_taken_for_the_start_of_a_longer_one),
        cmocka_unit_test(deletions_that_are_undone_are_not_listed),
        cmocka_unit_test(a_passage_has_the_date_of_its_deletion),
        cmocka_unit_test(a_part_of_a_word_comes_back_as_the_word),
        cmocka_unit_test(restoring_keeps_what_was_typed_there_since),
        cmocka_unit_test(many_megabytes_are_one_passage),
        cmocka_unit_test(a_change_in_a_very_long_line_is_widened_only_to_words),
        cmocka_unit_test(several_words_find_the_passages_that_have_them_all),
        cmocka_unit_test(a_search_reads_only_the_versions_whose_excerpts_have_a_match),
        cmocka_unit_test(the_index_tells_that_the_text_still_has_a_passage),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(a_pause_of_an_hour_ends_an_erasure),
        cmocka_unit_test(a_passage_is_restored_with_the_line_endings_that_the_text_has_now),
    };
    return RUN_TESTS(tests);
}
