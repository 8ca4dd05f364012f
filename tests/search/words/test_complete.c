/* Completion and whole words: the word list answers, and stays small. The model plays the answers.
 */
#include "suite.h"

#include "model/completions.h"
#include "text/text.h"

enum { LENGTH = 2000000, BEST = 10 };

static dynsa_text *listed_text(struct bytes bytes, size_t limit) {
    return indexed_with(
        (dynsa_options){.flags = DYNSA_INDEX_WORDS, .index_stride = 8, .index_memory_limit = limit},
        bytes);
}

/* Leaves the steps of the library's call. */
static void assert_completes(const dynsa_text *text, const char *prefix, unsigned flags) {
    const struct bytes bytes = contents_of(text);
    const struct bytes own = {copy_of(prefix, strlen(prefix)), strlen(prefix)};
    dynsa_completion out[BEST];
    size_t count = 0;
    size_t found = 0;
    dynsa_completion *expected = naive_completions(bytes, own, flags, &count);
    steps = (struct steps){0};
    assert_ok(dynsa_text_complete(text, prefix, strlen(prefix), flags, out, BEST, &found));
    assert_int_equal(found, min_size(count, BEST));
    assert_memory_equal(out, expected, found * sizeof *out);
    free(expected);
    free(own.data);
    free(bytes.data);
}

TEST(the_most_frequent_come_first_and_then_the_first_by_bytes) {
    dynsa_text *text =
        text_of("cat cats Cats catch, cats_ cats cat-like scats caf\u00E9 CAF\u00C9S");
    dynsa_completion out[BEST];
    size_t found = 0;
    assert_ok(dynsa_text_complete(text, "cat", 3, 0, out, BEST, &found));
    assert_int_equal(found, 3);
    assert_true(out[0].count == 2 && out[0].length == 4 && out[1].count == 1);
    assert_string_equal(out[0].word, "cats");
    assert_string_equal(out[1].word, "catch");
    assert_string_equal(out[2].word, "cats_");
    assert_ok(dynsa_text_complete(text, "caf\u00E9", 5, DYNSA_IGNORE_CASE, out, BEST, &found));
    assert_int_equal(found, 1);
    assert_string_equal(out[0].word, "CAF\u00C9S");
    assert_ok(dynsa_text_complete(text, "CATCH", 5, DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD, out, BEST,
                                  &found));
    assert_int_equal(found, 1);
    assert_string_equal(out[0].word, "catch");
    assert_int_equal(dynsa_text_complete(text, "c", 1, DYNSA_LOOSE, out, 1, &found),
                     DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_complete(text, NULL, 1, 0, out, 1, &found), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_complete(text, "c", 1, 0, NULL, 1, &found), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_complete(NULL, "c", 1, 0, out, 1, &found), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_workspace_complete(NULL, "c", 1, 0, out, 1, &found),
                     DYNSA_ERROR_ARGUMENT);
    dynsa_text_free(text);
}

TEST(a_word_of_127_bytes_is_listed_and_one_of_128_is_not) {
    const struct bytes bytes = repeated("x", 256);
    bytes.data[127] = ' ';
    dynsa_text *text = listed_text(bytes, 0);
    dynsa_completion out[BEST];
    size_t found = 0;
    assert_ok(dynsa_text_complete(text, "x", 1, 0, out, BEST, &found));
    assert_true(found == 1 && out->length == 127 && out->count == 1);
    edit_and_commit(text, 255, 1, "");
    assert_ok(dynsa_text_complete(text, "x", 1, 0, out, BEST, &found));
    assert_true(found == 1 && out->count == 2);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(the_list_answers_straight_after_edits_and_undos) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = listed_text(words, 0);
    for (size_t round = 0; round < 4; round++) {
        if (round == 2)
            assert_ok(dynsa_text_undo(text));
        else
            edit_and_commit(text, 1000 * round, 3, " sample ");
        assert_completes(text, round % 2 ? "S" : "", DYNSA_IGNORE_CASE);
        assert_true(steps.scanned < 1000 && steps.word_pages > 0 && steps.word_pages < 150);
        steps = (struct steps){0};
        assert_int_equal(count_of(text, "SAMPLE", DYNSA_IGNORE_CASE | DYNSA_WHOLE_WORD),
                         1 + round % 2);
        assert_true(steps.scanned < 1000 && steps.word_pages > 0 && !steps.nodes);
        if (round % 2)
            catch_up(text);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(each_step_of_catching_up_reads_little_and_leaves_the_answer_exact) {
    const struct bytes words = random_words(LENGTH / 4, suite_seed());
    dynsa_text *text = listed_text(words, 0);
    assert_ok(dynsa_text_replace(text, 5000, 100000, words.data + 200000, 150000));
    for (steps.scanned = 0; dynsa_text_index(text, 0) == DYNSA_PENDING; steps.scanned = 0) {
        assert_true(steps.scanned < 50000);
        if (text->words.round.changes.count)
            assert_completes(text, "ab", 0);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(distinct_words_and_random_bytes_do_not_blow_it_up) {
    for (size_t kind = 0; kind < 2; kind++) {
        const struct bytes bytes = {take(LENGTH, 1), LENGTH};
        uint64_t state = suite_seed();
        for (size_t at = 0; at < LENGTH; at++)
            bytes.data[at] = (uint8_t)(kind     ? random_next(&state)
                                       : at % 7 ? 'a' + random_below(&state, 26)
                                                : ' ');
        dynsa_text *text = NULL;
        assert_ok(dynsa_text_new(&(dynsa_options){.flags = DYNSA_INDEX_WORDS}, bytes.data, LENGTH,
                                 &text));
        while (dynsa_text_index(text, 0) == DYNSA_PENDING)
            assert_true(text->words.tree.bytes < LENGTH * 3 / 4);
        assert_true(kind || (text->words.state == WORDS_TOO_MANY && !text->words.tree.bytes));
        assert_completes(text, "qq", 0);
        dynsa_text_free(text);
        free(bytes.data);
    }
}

TEST(the_list_keeps_to_the_memory_limit_and_comes_back_when_that_is_raised) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = listed_text(words, 100000);
    assert_true(statistics_of(text).index_memory <= 100000 && statistics_of(text).limited);
    assert_completes(text, "a", 0);
    assert_true(steps.scanned >= LENGTH);
    assert_ok(dynsa_text_shrink_index(text, (size_t)10 * LENGTH));
    catch_up(text);
    assert_completes(text, "a", 0);
    assert_few_steps(scanned, 0);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_workspace_reads_only_the_changes_of_an_open_file) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_workspace *workspace = NULL;
    dynsa_text *text = NULL;
    dynsa_completion out[BEST];
    size_t found = 0;
    assert_ok(dynsa_workspace_new(&(dynsa_options){.flags = DYNSA_INDEX_WORDS}, &workspace));
    assert_ok(dynsa_workspace_put(workspace, "a", words.data, words.length));
    assert_ok(dynsa_workspace_put(workspace, "b", "Sample", 6));
    assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    assert_ok(dynsa_workspace_text(workspace, "a", &text));
    edit_and_commit(text, 500, 0, " Sample ");
    steps = (struct steps){0};
    assert_ok(dynsa_workspace_complete(workspace, "S", 1, 0, out, BEST, &found));
    assert_true(found == 1 && out->count == 2 && steps.scanned < 1000);
    dynsa_workspace_free(workspace);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_most_frequent_come_first_and_then_the_first_by_bytes),
        cmocka_unit_test(a_word_of_127_bytes_is_listed_and_one_of_128_is_not),
        cmocka_unit_test(the_list_answers_straight_after_edits_and_undos),
        cmocka_unit_test(each_step_of_catching_up_reads_little_and_leaves_the_answer_exact),
        cmocka_unit_test(distinct_words_and_random_bytes_do_not_blow_it_up),
        cmocka_unit_test(the_list_keeps_to_the_memory_limit_and_comes_back_when_that_is_raised),
        cmocka_unit_test(a_workspace_reads_only_the_changes_of_an_open_file),
    };
    return RUN_TESTS(tests);
}
