/* Who answers: the index where it is cheaper, and a linear scan where it is not. */
#include "suite.h"

#include "pattern/query/query.h"

enum { LENGTH = 2000000, LITTLE = LENGTH / 200 };

/* An indexed text of words, with a few edits caught up. */
static dynsa_text *edited_text(struct bytes *words, size_t stride) {
    *words = random_words(LENGTH, suite_seed());
    dynsa_text *text = indexed_with((dynsa_options){.index_stride = stride}, *words);
    for (size_t at = 1000; at < LENGTH; at += LENGTH / 20) {
        assert_ok(dynsa_text_replace(text, at, 8, " \u00C9dited", 8));
        words->data = splice(words->data, 1, words->length, at, 8, " \u00C9dited", 8);
    }
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    return text;
}

static enum route route = CHEAPEST;

/* Asks for the count, "k of n", all matches, next and previous. Returns the count. */
static size_t assert_index_answers(const dynsa_text *text, const void *pattern, size_t length,
                                   unsigned flags) {
    dynsa_query *query = NULL;
    size_t answers[2][5] = {{0}};
    assert_ok(dynsa_query_new(NULL, pattern, length, flags, &query));
    for (size_t scanning = 0; scanning < 2; scanning++) {
        size_t *answer = answers[scanning];
        dynsa_match matches[64] = {{0, 0}};
        query->route = scanning ? BY_SCAN : route;
        steps.scanned = 0;
        assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &answer[0]));
        assert_ok(dynsa_text_count(text, query, 0, LENGTH / 2, &answer[1]));
        assert_ok(dynsa_text_find(text, query, 0, DYNSA_END, matches, 64, &answer[2]));
        answer[3] = matches[0].offset;
        assert_true(scanning ? steps.scanned > LENGTH : steps.scanned < LITTLE);
        assert_ok(dynsa_text_find_last(text, query, 0, DYNSA_END, matches));
        answer[4] = matches[0].offset;
    }
    assert_memory_equal(answers[0], answers[1], sizeof answers[0]);
    dynsa_query_free(query);
    return answers[0][0];
}

TEST(the_index_answers_for_every_length_and_every_flag) {
    struct bytes words;
    dynsa_text *text = edited_text(&words, 1);
    const size_t memory = statistics_of(text).memory;
    for (size_t length = 16; length < 5000; length *= 3)
        assert_true(assert_index_answers(text, words.data + 100990, length, 0) > 0);
    for (unsigned flags = 0; flags < 128; flags++)
        assert_int_equal(assert_index_answers(text, "\u00C9dited", 7, flags & ~DYNSA_WHOLE_WORD),
                         20);
    assert_true(assert_index_answers(text, " \u00C9dited ", 9, DYNSA_WHOLE_WORD) <= 20);
    assert_int_equal(
        assert_index_answers(text, "EDITED", 6, DYNSA_IGNORE_CASE | DYNSA_IGNORE_ACCENTS), 20);
    assert_int_equal(statistics_of(text).memory, memory);

    steps.scanned = 0;
    assert_true(count_of(text, "e", 0) > LITTLE && count_of(text, "E", DYNSA_IGNORE_CASE) > LITTLE);
    assert_true(count_of(text, " a ", 0) == 0 && count_of(text, "a\na", 0) > 0);
    assert_few_steps(scanned, LITTLE);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_sparse_index_answers_at_every_stride) {
    for (size_t stride = 2; stride <= DYNSA_STRIDE_LIMIT; stride++) {
        struct bytes words;
        dynsa_text *text = edited_text(&words, stride);
        for (size_t length = 16; length < 5000; length *= 3)
            assert_true(assert_index_answers(text, words.data + 100990, length, 0) > 0);
        steps.checked = 0;
        route = BY_INDEX; /* so short a text is scanned sooner than walked from every lead */
        for (unsigned flags = 0; flags <= DYNSA_NORMALIZE; flags += 2)
            for (size_t at = 500000; at < 500000 + stride; at++)
                assert_true(assert_index_answers(text, words.data + at, 24, flags) > 0);
        route = CHEAPEST;
        assert_true(steps.checked > 0);
        dynsa_text_free(text);
        free(words.data);
    }
}

TEST(a_pattern_that_overlaps_itself_is_counted_by_the_index) {
    struct bytes words = random_words(LENGTH, suite_seed());
    for (size_t at = 0; at < LENGTH - 100; at += 100)
        memset(words.data + at, '-', at / 100 % 90);
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t at = 8040; at < LENGTH - 100; at += 90000) { /* inside long runs */
        const char *const typed = at / 90000 % 2 ? "x" : "-";
        assert_ok(dynsa_text_replace(text, at, 0, typed, 1));
        words.data = splice(words.data, 1, words.length++, at, 0, typed, 1);
    }
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    for (size_t length = 2; length <= 32; length += 5) {
        const struct bytes dashes = repeated("-", length);
        const struct matches expected = naive_matches(words, dashes, 0);
        steps.scanned = 0;
        assert_int_equal(count_of(text, (const char *)dashes.data, 0), expected.count);
        assert_few_steps(scanned, LITTLE);
        free(expected.at);
        free(dashes.data);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_screenful_and_the_next_of_many_are_scanned) {
    struct bytes words;
    dynsa_text *text = edited_text(&words, 1);
    dynsa_query *query = query_of("e", 0);
    dynsa_match matches[500];
    size_t found = 0;
    steps = (struct steps){0};
    assert_ok(dynsa_text_find(text, query, 5000, 8000, matches, 500, &found));
    assert_few_steps(nodes, 0);
    assert_ok(dynsa_text_find(text, query, 5000, DYNSA_END, matches, 1, &found));
    assert_in_range(steps.nodes + steps.scanned, 3000, 4000);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_flagged_word_that_can_overlap_itself_is_counted_without_reading_each_match) {
    struct bytes words = random_words(LENGTH, suite_seed());
    for (size_t at = 0; at < LENGTH - 100; at += 100)
        memcpy(words.data + at, at % 100000 ? " Test     " : "tesTESTest", 10);
    dynsa_text *text = indexed_text(words.data, words.length);
    const struct matches expected =
        naive_matches(words, (struct bytes){(uint8_t[]){"test"}, 4}, DYNSA_IGNORE_CASE);
    steps.scanned = 0;
    assert_int_equal(count_of(text, "test", DYNSA_IGNORE_CASE), expected.count);
    assert_in_range(steps.scanned, 1, 2000);
    dynsa_text_free(text);
    free(expected.at);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_index_answers_for_every_length_and_every_flag),
        cmocka_unit_test(a_sparse_index_answers_at_every_stride),
        cmocka_unit_test(a_pattern_that_overlaps_itself_is_counted_by_the_index),
        cmocka_unit_test(a_screenful_and_the_next_of_many_are_scanned),
        cmocka_unit_test(
            a_flagged_word_that_can_overlap_itself_is_counted_without_reading_each_match),
    };
    return RUN_TESTS(tests);
}
