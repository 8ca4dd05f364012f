#include "suite.h"

#include "base/tuning.h"

enum { MEGABYTE = 1 << 20 };

TEST(undoing_a_big_deletion_inserts_no_suffixes_but_the_bridges) {
    const struct bytes words = random_words(3 * MEGABYTE / 2, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    steps = (struct steps){0};
    edit_and_commit(text, 1000, MEGABYTE, "");
    catch_up(text);
    assert_int_equal(statistics_of(text).owed_marks, 0);
    assert_ok(dynsa_text_undo(text));
    catch_up(text);
    assert_int_equal(statistics_of(text).indexed_bytes, words.length);
    assert_ok(dynsa_text_redo(text));
    catch_up(text);
    assert_few_steps(sorted, 0);
    assert_int_equal(steps.inserted, KEY_BYTES - 1);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_host_that_puts_text_back_reuses_its_suffixes) {
    const struct bytes words = random_words(200000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    const size_t memory = statistics_of(text).memory;
    steps = (struct steps){0};
    edit_and_commit(text, 1000, 100000, "");
    catch_up(text);
    assert_ok(dynsa_text_replace(text, 1000, 0, words.data + 1000, 100000));
    catch_up(text);
    assert_few_steps(sorted, 0);
    assert_few_steps(inserted, 0);
    assert_in_range(statistics_of(text).memory, memory, memory + 50000);
    assert_count_agrees(text, words, words.data + 50000, 5);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_move_between_branches_lists_just_what_differs) {
    dynsa_text *text = text_of("one two three");
    edit_and_commit(text, 0, 3, "1");
    assert_ok(dynsa_text_undo(text));
    edit_and_commit(text, 8, 5, "3!");
    dynsa_change changes[3];
    size_t total = 0;
    assert_ok(dynsa_text_changes(text, 1, 2, changes, 3, &total));
    assert_int_equal(total, 2);
    assert_memory_equal(changes, ((dynsa_change[]){{0, 1, 0, 3}, {6, 5, 8, 2}}),
                        2 * sizeof *changes);
    dynsa_text_free(text);
}

TEST(a_history_limit_drops_the_oldest_versions) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&(dynsa_options){.history_limit = 2}, "a", 1, &text));
    edit_and_commit(text, 0, 1, "b");
    edit_and_commit(text, 0, 1, "c");
    edit_and_commit(text, 0, 1, "d");
    assert_int_equal(history_count_of(text, "a", 0), 0);
    assert_int_equal(history_count_of(text, "b", 0), 1);
    assert_int_equal(dynsa_text_checkout(text, 0), DYNSA_NOT_FOUND);
    assert_ok(dynsa_text_checkout(text, 1));
    assert_int_equal(dynsa_text_undo(text), DYNSA_NOT_FOUND);
    assert_text(text, "b");
    dynsa_text_free(text);
}

TEST(forgetting_gives_the_memory_of_dead_text_back) {
    const struct bytes words = random_words(400000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_text *fresh = indexed_text(words.data, 40000);
    for (size_t i = 0; i < 200; i++) {
        edit_and_commit(text, 40000 + 1000 * i, 10, "some new words");
        catch_up(text);
    }
    edit_and_commit(text, 40000, dynsa_text_length(text) - 40000, "");
    assert_ok(dynsa_text_forget(text));
    catch_up(text);
    assert_in_range(statistics_of(text).memory, 40000, statistics_of(fresh).memory * 21 / 20);
    assert_int_equal(statistics_of(text).indexed_bytes, 40000);
    assert_int_equal(history_count_of(text, "new words", 0), 0);
    assert_int_equal(dynsa_text_checkout(text, 0), DYNSA_NOT_FOUND);
    dynsa_text_free(fresh);
    dynsa_text_free(text);
    free(words.data);
}

TEST(replace_all_takes_steps_in_proportion_to_its_matches) {
    const struct bytes words = random_words(MEGABYTE, suite_seed());
    for (size_t i = 0; i < 100; i++)
        words.data[i * 10000] = '#';
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of("#", 0);
    size_t count = 0;
    steps = (struct steps){0};
    assert_ok(dynsa_text_replace_all(text, query, 0, DYNSA_END, "##", 2, &count));
    assert_int_equal(count, 100);
    assert_in_range(steps.scanned + steps.rope_nodes + steps.inserted, 100, 1000);
    assert_int_equal(count_of(text, "##", 0), 100);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

static dynsa_version edit_as_undo(dynsa_text *text, size_t offset, size_t removed,
                                  const char *added) {
    dynsa_version version = DYNSA_NO_VERSION;
    assert_ok(dynsa_text_replace(text, offset, removed, added, strlen(added)));
    assert_ok(dynsa_text_commit_or_checkout(text, &version));
    return version;
}

TEST(a_word_that_the_host_deletes_and_restores_is_not_lost) {
    dynsa_text *text = text_of("one word here");
    for (size_t i = 0; i < 5; i++) {
        edit_and_commit(text, 4, 5, "");
        assert_int_equal(edit_as_undo(text, 4, 0, "word "), 0);
    }
    assert_int_equal(history_count_of(text, "word", 0), 0);
    assert_int_equal(edit_as_undo(text, 4, 5, ""), 5);
    assert_int_equal(history_count_of(text, "word", 0), 1);
    assert_int_equal(dynsa_text_commit_or_checkout(NULL, NULL), DYNSA_ERROR_ARGUMENT);
    dynsa_text_free(text);
}

TEST(an_equal_version_is_found_up_to_100_steps_away) {
    for (size_t count = 100; count <= 101; count++) {
        const struct bytes typed = repeated("x", count);
        dynsa_text *text = text_of("");
        for (size_t i = 0; i < count; i++)
            edit_and_commit(text, i, 0, "x");
        assert_int_equal(edit_as_undo(text, 0, count, ""), count == 100 ? 0 : 102);
        assert_ok(dynsa_text_checkout(text, 0));
        assert_int_equal(edit_as_undo(text, 0, 0, (const char *)typed.data),
                         count == 100 ? 100 : 103);
        dynsa_text_free(text);
        free(typed.data);
    }
}

TEST(finding_the_equal_version_compares_only_what_changed) {
    const struct bytes words = repeated("ab", 500000);
    dynsa_text *text = text_of((const char *)words.data);
    for (size_t i = 0; i < 50; i++)
        edit_and_commit(text, 20000 * i, 1, "#");
    steps = (struct steps){0};
    assert_int_equal(edit_as_undo(text, (size_t)20000 * 49, 1, "a"), 49);
    assert_int_equal(edit_as_undo(text, 1, 1, "!"), 51);
    assert_in_range(steps.compared, 1, 200);

    /* Bytes that are shifted between two edits are compared too. */
    assert_ok(dynsa_text_replace(text, 100, 2, "", 0));
    assert_int_equal(edit_as_undo(text, 1000, 0, "ab"), 51);
    assert_ok(dynsa_text_replace(text, 100, 2, "", 0));
    assert_int_equal(edit_as_undo(text, 30000, 0, "ab"), 52);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(undoing_a_big_deletion_inserts_no_suffixes_but_the_bridges),
        cmocka_unit_test(a_host_that_puts_text_back_reuses_its_suffixes),
        cmocka_unit_test(a_move_between_branches_lists_just_what_differs),
        cmocka_unit_test(a_history_limit_drops_the_oldest_versions),
        cmocka_unit_test(forgetting_gives_the_memory_of_dead_text_back),
        cmocka_unit_test(replace_all_takes_steps_in_proportion_to_its_matches),
        cmocka_unit_test(a_word_that_the_host_deletes_and_restores_is_not_lost),
        cmocka_unit_test(an_equal_version_is_found_up_to_100_steps_away),
        cmocka_unit_test(finding_the_equal_version_compares_only_what_changed),
    };
    return RUN_TESTS(tests);
}
