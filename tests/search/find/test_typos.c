/* Approximate queries: examples, limits, and what they cost. The plays check their rules. */
#include "suite.h"

static dynsa_query *near_query(const char *pattern, unsigned flags, unsigned edits) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new_approximate(NULL, pattern, strlen(pattern), flags, edits, &query));
    return query;
}

/* Each match, and a bar after it. It frees the query. */
static const char *found_in(const char *string, dynsa_query *query) {
    static char all[256];
    dynsa_text *text = text_of(string);
    dynsa_match matches[8];
    size_t count = 0;
    assert_ok(dynsa_text_find(text, query, 0, DYNSA_END, matches, COUNT_OF(matches), &count));
    *all = '\0';
    for (size_t i = 0; i < count; i++)
        (void)snprintf(all + strlen(all), sizeof all - strlen(all), "%.*s|", (int)matches[i].length,
                       string + matches[i].offset);
    dynsa_text_free(text);
    dynsa_query_free(query);
    return all;
}

TEST(the_documented_examples_hold) {
    assert_string_equal(found_in("to receive it", near_query("recieve", 0, 1)), "receive|");
    assert_string_equal(found_in("eceive_it", near_query("to_receive_it", 0, 3)), "");
    assert_string_equal(found_in("rceive", near_query("__receive", 0, 3)), "rceive|");
    assert_string_equal(found_in("needl, x", near_query("needle", 0, 1)), "needl|");
    assert_string_equal(found_in("needles nee\ndle", near_query("needle", 0, 1)), "needle|");
    assert_string_equal(found_in("needles", near_query("needle", DYNSA_WHOLE_WORD, 1)), "needles|");
    assert_string_equal(
        found_in("retry_backoff()", near_query("retryBackoff", DYNSA_IGNORE_CASE, 1)),
        "retry_backoff|");
    assert_string_equal(found_in("Привет, 東京都庁", near_query("пирвет", DYNSA_IGNORE_CASE, 1)),
                        "Привет|");
    assert_string_equal(found_in("在 東京都庁 。", near_query("東都京庁", 0, 1)), "東京都庁|");
}

TEST(the_flag_allows_more_errors_in_a_longer_pattern) {
    static const char *const CASES[][3] = {
        {"cat", "cot cat", "cat|"},
        {"cats", "cots dots", "cots|"},
        {"kittens", "mittons mittens", "mittens|"},
        {"a kitten", "a mitton; a mutton", "a mitton|"},
        {"the three kittens", "the threw mittons", "the threw mittons|"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        assert_string_equal(
            found_in(CASES[i][1], query_of(CASES[i][0], DYNSA_TYPOS | DYNSA_ANY_NEWLINE)),
            CASES[i][2]);
    const struct bytes many = repeated("é", DYNSA_APPROXIMATE_LIMIT + 1);
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new(NULL, many.data, many.length, DYNSA_TYPOS, &query));
    dynsa_query_free(query);
    free(many.data);
}

TEST(the_limits_are_refused) {
    const struct bytes many = repeated("é", DYNSA_APPROXIMATE_LIMIT + 1);
    dynsa_query *query = NULL;
    assert_int_equal(dynsa_query_new_approximate(NULL, many.data, many.length, 0, 1, &query),
                     DYNSA_ERROR_LIMIT);
    const dynsa_status statuses[] = {
        dynsa_query_new_approximate(NULL, many.data, 8, 0, 2, &query),
        dynsa_query_new_approximate(NULL, many.data, 40, 0, 4, &query),
        dynsa_query_new_approximate(NULL, many.data, 40, DYNSA_LOOSE, 1, &query),
        dynsa_query_new_approximate(NULL, "", 0, 0, 0, &query),
        dynsa_query_new_approximate(NULL, NULL, 9, 0, 1, &query),
        dynsa_query_new_approximate(NULL, "abc", 3, 0, 1, NULL),
        dynsa_query_new_regex(NULL, "abcd", 4, DYNSA_TYPOS, NULL, &query)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_int_equal(statuses[i], DYNSA_ERROR_ARGUMENT);
    assert_ok(dynsa_query_new_approximate(NULL, many.data, many.length - 2, 0, 3, &query));
    dynsa_query_free(query);
    free(many.data);
}

TEST(the_index_answers_at_each_stride) {
    static const char WORDS[] = " a_receive_buffer_of_the_queue ";
    struct bytes bytes = random_words(2000000, suite_seed());
    for (size_t at = 1000; at < bytes.length - 100; at += 400001)
        memcpy(bytes.data + at, WORDS, sizeof WORDS - 1);
    dynsa_query *query = near_query("RECIEVE_buffer_of_teh_queue", DYNSA_IGNORE_CASE, 2);
    for (size_t stride = 1; stride <= 4; stride *= 4) {
        dynsa_text *text = indexed_with((dynsa_options){.index_stride = stride}, bytes);
        size_t count = 0;
        steps = (struct steps){0};
        assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
        assert_int_equal(count, 5);
        assert_true(steps.nodes > 0 && steps.scanned < 5000);
        dynsa_text_free(text);
    }
    dynsa_query_free(query);
    free(bytes.data);
}

/* `steps.tried` counts the starts that get their distances, each in bounded time. */
TEST(a_repetitive_text_takes_linear_time) {
    enum { LENGTH = 60000 };
    static const char *const UNITS[] = {"a", "ab", "aaaaaaab"};
    static const size_t LENGTHS[] = {7, 40, DYNSA_APPROXIMATE_LIMIT};
    for (size_t i = 0; i < COUNT_OF(UNITS) * COUNT_OF(LENGTHS); i++) {
        const struct bytes bytes = repeated(UNITS[i % 3], LENGTH / strlen(UNITS[i % 3]));
        dynsa_text *text = indexed_text(bytes.data, bytes.length);
        dynsa_query *query = NULL;
        dynsa_match last;
        size_t count = 0;
        bytes.data[3] = 'x';
        assert_ok(dynsa_query_new_approximate(NULL, bytes.data, LENGTHS[i / 3], 0, 3, &query));
        steps.tried = 0;
        assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
        assert_in_range(count, LENGTH / LENGTHS[i / 3] / 2, LENGTH / 4);
        assert_in_range(steps.tried, count, 2 * LENGTH);
        assert_ok(dynsa_text_find_last(text, query, 0, DYNSA_END, &last));
        assert_in_range(steps.tried, count, 20 * LENGTH);
        dynsa_query_free(query);
        dynsa_text_free(text);
        free(bytes.data);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_documented_examples_hold),
        cmocka_unit_test(the_flag_allows_more_errors_in_a_longer_pattern),
        cmocka_unit_test(the_limits_are_refused),
        cmocka_unit_test(the_index_answers_at_each_stride),
        cmocka_unit_test(a_repetitive_text_takes_linear_time),
    };
    return RUN_TESTS(tests);
}
