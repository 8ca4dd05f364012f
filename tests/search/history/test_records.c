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

static dynsa_query *regex_of(const char *pattern) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query));
    return query;
}

/* Quoted words, one in every 100 bytes, in short lines or in one. */
static struct bytes quotations(size_t length, bool one_line) {
    const struct bytes words = random_words(length, suite_seed());
    for (size_t at = 0; at < length; at++)
        if (at % 100 == 10 || at % 100 == 20)
            words.data[at] = '"';
        else if (words.data[at] == '\n' && (one_line || at % 100 < 20))
            words.data[at] = ' ';
    return words;
}

TEST(versions_are_not_read_from_their_starts) {
    enum { LENGTH = 2000000, STEPS = 200 };
    static const char *const PATTERNS[] = {"\"[^\"]*\"", "(?s)\".*?\"", "\"[^\"\\n]*\""};
    for (size_t i = 0; i < COUNT_OF(PATTERNS); i++) {
        const struct bytes words = quotations(LENGTH, i == 2);
        dynsa_text *text = NULL;
        uint64_t state = suite_seed();
        assert_ok(dynsa_text_new(NULL, words.data, words.length, &text));
        for (size_t step = 0; step < STEPS; step++) { /* every other one is in a quotation */
            edit_and_commit(text, random_below(&state, LENGTH / 100) * 100 + (step % 2 ? 15 : 50),
                            1, "#");
            if (step % 20 == 19) /* which starts a branch */
                assert_ok(dynsa_text_undo(text));
        }
        dynsa_query *query = regex_of(PATTERNS[i]);
        size_t count = 0;
        steps = (struct steps){0};
        assert_ok(dynsa_text_count_history(text, query, &count));
        assert_int_equal(count, STEPS / 2);
        assert_in_range(steps.tried, STEPS, 4 * LENGTH);
        dynsa_query_free(query);
        dynsa_text_free(text);
        free(words.data);
    }
}

TEST(removed_passages_are_looked_up_for_a_regular_expression) {
    enum { LENGTH = 2000000 };
    static const char RARE[] = " PM_RESUME ";
    const struct bytes words = random_words(LENGTH, suite_seed());
    memcpy(words.data + 300000, RARE, sizeof RARE - 1);
    memcpy(words.data + 1500000, RARE, sizeof RARE - 1);
    for (size_t stride = 1; stride <= 4; stride += 3) {
        dynsa_text *text = indexed_with((dynsa_options){.index_stride = stride}, words);
        dynsa_query *query = regex_of("[A-Z]+_RESUME");
        size_t count = 0;
        edit_and_commit(text, 1000000, 900000, "");
        edit_and_commit(text, 1000, 900000, "");
        catch_up(text);
        steps = (struct steps){0};
        assert_ok(dynsa_text_count_history(text, query, &count));
        assert_int_equal(count, 2);
        assert_true(steps.nodes > 0);
        assert_in_range(steps.scanned, 1, LENGTH / 1000);
        dynsa_query_free(query);
        dynsa_text_free(text);
    }
    free(words.data);
}

static uint64_t work_done(void) {
    return steps.scanned + steps.subject + 20 * steps.rope_nodes;
}

/* Returns the count. */
static size_t assert_small_slices(dynsa_text *text, dynsa_query *query) {
    dynsa_history_search *search = NULL;
    dynsa_past_match first[2];
    size_t count = 0;
    size_t found = 0;
    size_t slices_before_first = 0;
    assert_ok(dynsa_history_search_new(text, query, &search));
    for (dynsa_status status = DYNSA_PENDING; status != DYNSA_OK;) {
        steps = (struct steps){0};
        status = dynsa_history_search_advance(search, 0);
        assert_in_range(status, DYNSA_OK, DYNSA_PENDING);
        assert_true(work_done() < 300000);
        slices_before_first +=
            dynsa_history_search_find(search, 0, first, 1, &found) == DYNSA_PENDING;
        assert_true(work_done() < 600000);
    }
    assert_true(slices_before_first < 2000);
    assert_ok(dynsa_text_find_history(text, query, first + 1, 1, &found));
    assert_memory_equal(first, first + 1, sizeof *first);
    assert_ok(dynsa_history_search_count(search, &count));
    assert_ok(dynsa_text_count_history(text, query, &found));
    assert_int_equal(count, found);
    dynsa_history_search_free(search);
    dynsa_query_free(query);
    return count;
}

TEST(a_search_in_slices_takes_small_steps_and_has_its_first_page_early) {
    enum { LENGTH = 4000000 };
    const struct bytes words = quotations(LENGTH, false);
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, words.data, words.length, &text));
    edit_and_commit(text, LENGTH / 2, LENGTH / 2, "");
    for (size_t at = 15; at < LENGTH / 2; at += 400)
        edit_and_commit(text, at, 1, "#");
    assert_true(assert_small_slices(text, query_of("e", DYNSA_IGNORE_CASE)) > 10000);
    assert_int_equal(assert_small_slices(text, regex_of("\"[^\"]*\"")),
                     LENGTH / 200 + LENGTH / 800);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_search_in_slices_asks_the_index_and_starts_anew_after_a_change) {
    const struct bytes words = random_words(1000000, suite_seed());
    memcpy(words.data + 500000, "NEEDLE", sizeof "NEEDLE");
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of("NEEDLE", 0);
    dynsa_history_search *search = NULL;
    size_t count = 0;
    edit_and_commit(text, 1000, 900000, "");
    catch_up(text);
    assert_ok(dynsa_history_search_new(text, query, &search));
    steps = (struct steps){0};
    assert_ok(dynsa_history_search_advance(search, 0));
    assert_ok(dynsa_history_search_count(search, &count));
    assert_true(count == 1 && steps.nodes > 0 && steps.scanned < 1000);
    assert_ok(dynsa_text_forget(text));
    assert_int_equal(dynsa_history_search_count(search, &count), DYNSA_PENDING);
    assert_ok(dynsa_history_search_advance(search, 0));
    assert_ok(dynsa_history_search_count(search, &count));
    assert_int_equal(count, 0);
    assert_int_equal(dynsa_history_search_new(NULL, query, &search), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_history_search_advance(NULL, 0), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_history_search_count(search, NULL), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_history_search_find(search, 0, NULL, 1, &count), DYNSA_ERROR_ARGUMENT);
    dynsa_history_search_free(search);
    dynsa_history_search_free(NULL);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lost_match_comes_with_its_version_and_passage),
        cmocka_unit_test(versions_are_not_read_from_their_starts),
        cmocka_unit_test(removed_passages_are_looked_up_for_a_regular_expression),
        cmocka_unit_test(a_search_in_slices_takes_small_steps_and_has_its_first_page_early),
        cmocka_unit_test(a_search_in_slices_asks_the_index_and_starts_anew_after_a_change),
    };
    return RUN_TESTS(tests);
}
