/* Random operations against the model, with the invariant checkers between them. */
#include "suite.h"

#include "base/tuning.h"

TEST(array_agrees_with_a_sorted_list) {
    play_random(play_array, suite_rounds(120));
}

TEST(sets_agree_with_a_sorted_list) {
    play_random(play_set, suite_rounds(120));
}

TEST(text_agrees_with_a_copy_of_each_version) {
    play_random(play_text, suite_rounds(TUNED(80, 600)));
}

TEST(queries_agree_with_the_naive_rules) {
    play_random(play_query, suite_rounds(TUNED(60, 300)));
}

TEST(regular_expressions_agree_with_pcre2_on_the_flat_text) {
    play_random(play_regex, suite_rounds(TUNED(100, 400)));
}

TEST(approximate_queries_agree_with_a_table_of_distances) {
    play_random(play_typos, suite_rounds(TUNED(40, 200)));
}

TEST(a_workspace_agrees_with_a_scan_of_each_file) {
    play_random(play_workspace, suite_rounds(TUNED(60, 400)));
}

TEST(an_index_of_files_hides_no_match) {
    play_random(play_files, suite_rounds(TUNED(40, 400)));
}

TEST(positions_agree_with_decoding_from_the_start) {
    play_random(play_positions, suite_rounds(TUNED(40, 300)));
}

TEST(the_first_letters_agree_with_the_naive_rules) {
    steps = (struct steps){0};
    play_random(play_letters, TUNED(20, 200));
    assert_true(steps.batched > 0 && (TUNED(true, false) || steps.histograms > 1000));
}

TEST(completions_agree_with_counting_all_words) {
    play_random(play_words, suite_rounds(TUNED(40, 300)));
}

TEST(long_histories_agree_with_copies_of_their_versions) {
    play_random(play_history, suite_rounds(TUNED(8, 300)));
}

TEST(passages_follow_the_rules) {
    play_random(play_deleted, suite_rounds(TUNED(40, 400)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(array_agrees_with_a_sorted_list),
        cmocka_unit_test(sets_agree_with_a_sorted_list),
        cmocka_unit_test(text_agrees_with_a_copy_of_each_version),
        cmocka_unit_test(queries_agree_with_the_naive_rules),
        cmocka_unit_test(regular_expressions_agree_with_pcre2_on_the_flat_text),
        cmocka_unit_test(approximate_queries_agree_with_a_table_of_distances),
        cmocka_unit_test(a_workspace_agrees_with_a_scan_of_each_file),
        cmocka_unit_test(an_index_of_files_hides_no_match),
        cmocka_unit_test(positions_agree_with_decoding_from_the_start),
        cmocka_unit_test(the_first_letters_agree_with_the_naive_rules),
        cmocka_unit_test(completions_agree_with_counting_all_words),
        cmocka_unit_test(long_histories_agree_with_copies_of_their_versions),
        cmocka_unit_test(passages_follow_the_rules),
    };
    return RUN_TESTS(tests);
}
