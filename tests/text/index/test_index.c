/* Opening, unindexed ranges, budgets and the cap on memory. */
#include "suite.h"

#include "model/invariants.h"
#include "text/text.h"

TEST(opening_sorts_nothing_and_borrowing_copies_nothing) {
    const struct bytes words = random_words(1000000, suite_seed());
    dynsa_text *text = NULL;
    steps = (struct steps){0};
    assert_ok(
        dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW}, words.data, words.length, &text));
    assert_few_steps(sorted, 0);
    assert_few_steps(inserted, 0);
    assert_in_range(statistics_of(text).memory, 1, words.length / 50);
    assert_int_equal(statistics_of(text).owed_bytes, words.length);
    assert_count_agrees(text, words, words.data + 5000, 4);
    dynsa_text_free(text);
    free(words.data);
}

TEST(without_threads_a_build_goes_in_small_steps_whose_progress_can_be_read) {
    const struct bytes words = random_words(1100000, suite_seed());
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&(dynsa_options){.flags = DYNSA_NO_THREADS}, words.data, words.length,
                             &text));
    size_t calls = 0;
    size_t rises = 0;
    for (double progress = 0; dynsa_text_index(text, 0) == DYNSA_PENDING; calls++) {
        const dynsa_statistics statistics = statistics_of(text);
        rises += statistics.building && statistics.progress > progress;
        progress = statistics.progress;
    }
    assert_true(calls > 300 && rises > 200);
    assert_int_equal(statistics_of(text).indexed_bytes, words.length);
    dynsa_text_free(text);
    free(words.data);
}

TEST(big_edits_are_indexed_later_and_a_big_paste_in_bulk) {
    const struct bytes words = random_words(600000, suite_seed());
    dynsa_text *text = indexed_text(words.data, 400000);
    steps = (struct steps){0};
    assert_ok(dynsa_text_replace(text, 1000, 300000, words.data + 400000, 200000));
    assert_few_steps(nodes, 0);
    assert_few_steps(sorted, 0);
    assert_in_range(statistics_of(text).owed_marks, 300000, 300100);
    assert_in_range(statistics_of(text).owed_bytes, 200000, 200100);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_in_range(steps.sorted, 200000 - (KEY_BYTES - 1), 200100);
    assert_few_steps(inserted, 100);
    check_text(text);
    dynsa_text_free(text);
    free(words.data);
}

TEST(the_seams_of_a_replace_all_are_indexed_in_bulk) {
    const struct bytes words = random_words(600000, suite_seed());
    for (size_t at = 0; at < words.length; at += 200)
        words.data[at] = '#';
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of("#", 0);
    assert_ok(dynsa_text_replace_all(text, query, 0, DYNSA_END, "##", 2, NULL));
    const size_t owed = statistics_of(text).owed_bytes;
    steps = (struct steps){0};
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_few_steps(inserted, owed / 3);
    assert_int_equal(statistics_of(text).owed_bytes, 0);
    check_text(text);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_dense_replace_all_leaves_few_pieces_and_its_undo_sorts_nothing) {
    const struct bytes words = random_words(200000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of(" ", 0);
    size_t count = 0;
    assert_ok(dynsa_text_replace_all(text, query, 0, DYNSA_END, "__", 2, &count));
    steps = (struct steps){0};
    assert_int_equal(count_of(text, "__", 0), count);
    assert_in_range(steps.rope_nodes, 1, 100);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    steps = (struct steps){0};
    assert_ok(dynsa_text_undo(text));
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_few_steps(sorted, 0);
    assert_in_range(steps.inserted, 1, KEY_BYTES - 1); /* the bridge of the text's end */
    assert_int_equal(history_count_of(text, "__", 0), count);
    check_text(text);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

/* Of the first packed segment. */
static size_t unmarked_keys(const dynsa_text *text) {
    return segment_keys(segment_in_list(text->index.segments.write_buffer.link.next), LIVE_KEYS);
}

TEST(a_few_marks_are_set_by_searches_and_many_by_a_sweep) {
    const struct bytes words = random_words(600000, suite_seed());
    for (size_t stride = 1; stride <= DYNSA_STRIDE_LIMIT; stride += 3) {
        dynsa_text *text = indexed_with((dynsa_options){.index_stride = stride}, words);
        for (size_t length = 200; length <= 200000; length *= 1000) {
            steps = (struct steps){0};
            edit_and_commit(text, 1000, length, "");
            catch_up(text);
            assert_in_range(dynsa_text_length(text) / stride - unmarked_keys(text), 0,
                            2 * KEY_BYTES);
            assert_ok(dynsa_text_undo(text));
            catch_up(text);
            assert_int_equal(unmarked_keys(text), divide_up(words.length - KEY_BYTES + 1, stride));
            assert_int_equal(steps.swept > 0, length > 200);
            assert_true(steps.nodes < 10000 && !steps.sorted);
        }
        check_text(text);
        dynsa_text_free(text);
    }
    free(words.data);
}

static dynsa_statistics index_under(struct bytes words, size_t limit, size_t stride) {
    dynsa_text *text =
        indexed_with((dynsa_options){.index_memory_limit = limit, .index_stride = stride}, words);
    const dynsa_statistics statistics = statistics_of(text);
    assert_true(statistics.index_memory <= limit || !limit);
    assert_int_equal(statistics.limited, statistics.owed_bytes > 0);
    assert_count_agrees(text, words, words.data + 5000, 12);
    assert_count_agrees(text, words, words.data + words.length - 5000, 3);
    dynsa_text_free(text);
    return statistics;
}

TEST(each_stride_takes_its_share_of_memory_and_fits_a_limit_a_little_above_it) {
    const struct bytes words = random_words(1000000, suite_seed());
    for (size_t stride = 1; stride <= DYNSA_STRIDE_LIMIT; stride++) {
        const size_t finished = index_under(words, 0, stride).index_memory;
        assert_in_range(finished, 4 * words.length / stride, 5 * words.length / stride + 20000);
        assert_false(index_under(words, finished + finished * 3 / 10, stride).limited);
    }
    free(words.data);
}

TEST(under_a_limit_the_index_is_sparser_and_then_partial) {
    const struct bytes words = random_words(600000, suite_seed());
    for (size_t limit = 100; limit < 8000000; limit += limit / 2) {
        const dynsa_statistics sparse = index_under(words, limit, 0);
        const dynsa_statistics dense = index_under(words, limit, 1);
        assert_true(limit < words.length || !sparse.limited);
        assert_true(limit < 50000 || sparse.indexed_bytes >= min_size(limit, words.length));
        assert_true(limit < 50000 || dense.indexed_bytes >= min_size(limit / 8, words.length));
        assert_true(limit > 4 * words.length || dense.limited);
    }
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(opening_sorts_nothing_and_borrowing_copies_nothing),
        cmocka_unit_test(without_threads_a_build_goes_in_small_steps_whose_progress_can_be_read),
        cmocka_unit_test(big_edits_are_indexed_later_and_a_big_paste_in_bulk),
        cmocka_unit_test(the_seams_of_a_replace_all_are_indexed_in_bulk),
        cmocka_unit_test(a_dense_replace_all_leaves_few_pieces_and_its_undo_sorts_nothing),
        cmocka_unit_test(a_few_marks_are_set_by_searches_and_many_by_a_sweep),
        cmocka_unit_test(each_stride_takes_its_share_of_memory_and_fits_a_limit_a_little_above_it),
        cmocka_unit_test(under_a_limit_the_index_is_sparser_and_then_partial),
    };
    return RUN_TESTS(tests);
}
