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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lost_match_comes_with_its_version_and_passage),
        cmocka_unit_test(versions_are_not_read_from_their_starts),
        cmocka_unit_test(removed_passages_are_looked_up_for_a_regular_expression),
    };
    return RUN_TESTS(tests);
}
