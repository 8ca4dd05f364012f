/* Memory and speed follow what a text holds, and not the edits that led there. */
#include "suite.h"

#include "model/invariants.h"
#include "text/text.h"

enum { LENGTH = 400000 };

/* In percent of that of a new, indexed text of the same bytes. */
static size_t memory_share(dynsa_text *text) {
    catch_up(text);
    check_text(text);
    const struct bytes bytes = contents_of(text);
    dynsa_text *fresh = indexed_text(bytes.data, bytes.length);
    const size_t share = 100 * statistics_of(text).memory / statistics_of(fresh).memory;
    dynsa_text_free(fresh);
    free(bytes.data);
    return share;
}

TEST(a_whole_replace_shares_what_it_repeats_and_history_still_takes_it_as_removed) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    memcpy(words.data + 777, "KEPT", 4);
    dynsa_text *text = indexed_with((dynsa_options){.history_limit = 1}, words);
    steps.sorted = 0;
    for (size_t round = 1; round <= 20; round++) {
        words.data[round * 9999] = '#';
        assert_ok(dynsa_text_replace(text, 0, LENGTH, words.data, LENGTH));
        assert_ok(dynsa_text_commit(text, NULL));
        catch_up(text);
    }
    assert_few_steps(sorted, 0);
    assert_int_equal(history_count_of(text, "KEPT", 0), 1);
    assert_in_range(memory_share(text), 100, 110);
    dynsa_text_free(text);
    free(words.data);
}

TEST(replaces_by_other_bytes_keep_no_string_that_history_has_dropped) {
    dynsa_text *text = indexed_with((dynsa_options){.history_limit = 1}, (struct bytes){NULL, 0});
    for (size_t round = 0; round < 6; round++) {
        const struct bytes words = random_words(LENGTH, suite_seed() + round);
        assert_ok(dynsa_text_replace(text, 0, dynsa_text_length(text), NULL, 0));
        assert_ok(dynsa_text_replace(text, 0, 0, words.data, LENGTH));
        assert_ok(dynsa_text_commit(text, NULL));
        catch_up(text);
        free(words.data);
    }
    assert_in_range(memory_share(text), 190, 210);
    dynsa_text_free(text);
}

TEST(what_no_kept_version_uses_is_given_back_and_history_answers_as_before) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    memcpy(words.data + 5000, "NEEDLE", 6);
    dynsa_text *text = indexed_with((dynsa_options){.history_limit = 2}, words);
    edit_and_commit(text, LENGTH / 4, (size_t)LENGTH / 4 * 3, "");
    edit_and_commit(text, 4000, 2000, "");
    assert_in_range(memory_share(text), 400, 450);
    edit_and_commit(text, 0, 0, "x");
    assert_in_range(memory_share(text), 100, 120);
    steps.scanned = 0;
    assert_int_equal(history_count_of(text, "NEEDLE", 0), 1);
    assert_ok(dynsa_text_checkout(text, 1));
    catch_up(text);
    assert_int_equal(count_of(text, "NEEDLE", 0), 1);
    assert_few_steps(scanned, 4000);
    dynsa_text_free(text);
    free(words.data);
}

TEST(many_cursors_keep_one_piece_each_by_either_call) {
    enum { CURSORS = 800, APART = LENGTH / CURSORS, KEYS = 12 };
    const struct bytes words = random_words(LENGTH, suite_seed());
    for (size_t at_once = 0; at_once < 2; at_once++) {
        dynsa_text *text = indexed_text(words.data, LENGTH);
        const size_t before = statistics_of(text).memory;
        for (size_t key = 0; key < KEYS; key++) {
            dynsa_edit edits[CURSORS];
            for (size_t i = 0; i < CURSORS; i++) {
                edits[i] = (dynsa_edit){i * (APART + key) + key, 0, &"0123456789AB"[key], 1};
                if (!at_once)
                    assert_ok(dynsa_text_replace(text, edits[i].offset + i, 0, edits[i].bytes, 1));
            }
            assert_ok(dynsa_text_apply(text, edits, at_once * CURSORS));
            catch_up(text);
        }
        assert_int_equal(count_of(text, "0123456789AB", 0), CURSORS);
        assert_in_range(statistics_of(text).memory - before, CURSORS * KEYS, 150 * CURSORS * KEYS);
        assert_in_range(text->index.cover.span_count, CURSORS, 2 * CURSORS + 2);
        dynsa_text_free(text);
    }
    free(words.data);
}

TEST(a_growing_log_ends_in_a_few_packed_segments) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = text_of("");
    steps.sorted = 0;
    for (size_t at = 0; at < LENGTH; at += 50) {
        assert_ok(dynsa_text_replace(text, at, 0, words.data + at, 50));
        catch_up(text);
        assert_in_range(text->index.segments.count, at >= LENGTH / 2, 3);
    }
    assert_in_range(steps.sorted, LENGTH, 5 * LENGTH);
    assert_in_range(memory_share(text), 100, 145);
    dynsa_text_free(text);
    free(words.data);
}

TEST(pastes_are_sorted_in_bulk_and_their_segments_merged) {
    const struct bytes words = random_words((size_t)2 * LENGTH, suite_seed());
    dynsa_text *text = indexed_text(words.data, LENGTH);
    steps = (struct steps){0};
    for (size_t at = LENGTH; at < words.length; at += LENGTH / 20) {
        assert_ok(dynsa_text_replace(text, at / 3, 0, words.data + at, LENGTH / 20));
        catch_up(text);
    }
    assert_in_range(text->index.segments.count, 1, 3);
    assert_few_steps(inserted, 20 * 4 * KEY_BYTES);
    assert_in_range(memory_share(text), 95, 110);
    dynsa_text_free(text);
    free(words.data);
}

TEST(short_pieces_are_joined_and_no_version_changes) {
    const struct bytes words = random_words(LENGTH / 10, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t at = words.length; at >= 10; at -= 10)
        edit_and_commit(text, at - 5, 1, "");
    const dynsa_version version = dynsa_text_version(text, NULL);
    const size_t lost = history_count_of(text, "ab", 0);
    catch_up(text);
    bool edited = true;
    assert_true(dynsa_text_version(text, &edited) == version && !edited);
    assert_in_range(text->rope->height, 1, 3);
    assert_int_equal(history_count_of(text, "ab", 0), lost);
    assert_ok(dynsa_text_checkout(text, 0));
    assert_text(text, (const char *)words.data);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_bad_batch_changes_nothing) {
    dynsa_text *text = text_of("abcdef");
    const dynsa_edit good = {1, 2, "X", 1};
    const dynsa_edit bad[] = {
        {2, 0, "Y", 1}, {4, 1, NULL, 1}, {6, 1, "Y", 1}, {4, 0, "Y", SIZE_MAX}};
    const dynsa_status statuses[] = {DYNSA_ERROR_ARGUMENT, DYNSA_ERROR_ARGUMENT, DYNSA_ERROR_RANGE,
                                     DYNSA_ERROR_LIMIT};
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_int_equal(dynsa_text_apply(text, (dynsa_edit[]){good, bad[i]}, 2), statuses[i]);
    assert_int_equal(dynsa_text_update(text, 7, 0, "", 0), DYNSA_ERROR_RANGE);
    assert_int_equal(dynsa_text_update(NULL, 0, 0, "", 0), DYNSA_ERROR_ARGUMENT);
    assert_ok(dynsa_text_apply(text, NULL, 0));
    assert_false(text->edited);
    assert_ok(dynsa_text_apply(text, (dynsa_edit[]){good, {3, 0, "Y", 1}, {3, 0, "Z", 1}}, 3));
    assert_text(text, "aXYZdef");
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            a_whole_replace_shares_what_it_repeats_and_history_still_takes_it_as_removed),
        cmocka_unit_test(replaces_by_other_bytes_keep_no_string_that_history_has_dropped),
        cmocka_unit_test(what_no_kept_version_uses_is_given_back_and_history_answers_as_before),
        cmocka_unit_test(many_cursors_keep_one_piece_each_by_either_call),
        cmocka_unit_test(a_growing_log_ends_in_a_few_packed_segments),
        cmocka_unit_test(pastes_are_sorted_in_bulk_and_their_segments_merged),
        cmocka_unit_test(short_pieces_are_joined_and_no_version_changes),
        cmocka_unit_test(a_bad_batch_changes_nothing),
    };
    return RUN_TESTS(tests);
}
