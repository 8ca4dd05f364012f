/* What a history of very many small steps costs. */
#include "folder.h"

#include "model/invariants.h"
#include "model/sample_text.h"
#include "text/text.h"

enum { KEYS = 100000 };

static dynsa_text *typed_text(size_t keys) {
    dynsa_text *text = text_of("");
    add_keys(text, keys);
    catch_up(text);
    return text;
}

static void type_keys(dynsa_text *text, size_t offset, const char *keys, size_t times) {
    for (size_t i = 0; i < times * strlen(keys); i++) {
        assert_ok(dynsa_text_replace(text, offset + i, 0, &keys[i % strlen(keys)], 1));
        assert_ok(dynsa_text_commit_at(text, (int64_t)i * 150123, NULL));
    }
}

static size_t saved_size(dynsa_text *text) {
    assert_ok(dynsa_text_save_start(text, "saved", DYNSA_SAVE_NO_INDEX));
    assert_ok(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE));
    return size_of("saved");
}

TEST(a_typed_key_takes_a_few_bytes_of_memory_and_of_the_file) {
    dynsa_text *text = text_of("");
    type_keys(text, 0, "some words ", KEYS / 11);
    catch_up(text);
    assert_in_range(statistics_of(text).memory, KEYS, 30 * KEYS);
    assert_in_range(saved_size(text), KEYS, 3 * KEYS + 10000);
    dynsa_text_free(text);
}

TEST(a_version_has_the_time_that_it_was_committed_at) {
    static const int64_t TIMES[] = {1700000000123000, -5000, 0, INT64_MAX, INT64_MIN, 1999};
    dynsa_version_info versions[COUNT_OF(TIMES)];
    dynsa_version version = 0;
    size_t found = 0;
    dynsa_text *text = text_of("");
    for (size_t i = 0; i < COUNT_OF(TIMES); i++) {
        assert_ok(dynsa_text_replace(text, 0, 0, "x", 1));
        assert_ok(dynsa_text_commit_at(text, TIMES[i], &version));
        assert_int_equal(version, i + 1);
    }
    assert_ok(dynsa_text_commit_at(text, 7000, &version)); /* with no edits */
    assert_int_equal(version, COUNT_OF(TIMES));
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text *both[] = {text, opened_text("saved")};
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        assert_ok(dynsa_text_versions(both[i], 1, versions, COUNT_OF(versions), &found));
        assert_int_equal(found, COUNT_OF(TIMES));
        for (size_t j = 0; j < found; j++)
            assert_int_equal(versions[j].time, TIMES[j] - TIMES[j] % 1000);
        dynsa_text_free(both[i]);
    }
    assert_int_equal(dynsa_text_commit_at(NULL, 0, NULL), DYNSA_ERROR_ARGUMENT);
}

TEST(a_search_does_not_read_what_was_only_typed) {
    dynsa_text *text = text_of("a needle, and the end");
    type_keys(text, 10, "no needl ", KEYS / 9);
    edit_and_commit(text, 0, 5, "");
    catch_up(text);
    steps = (struct steps){0};
    assert_int_equal(history_count_of(text, "needle", 0), 1);
    assert_int_equal(history_count_of(text, "A NEEDLE", DYNSA_IGNORE_CASE), 1);
    assert_few_steps(scanned, KEYS / 200);
    assert_int_equal(history_count_of(text, "needl and", 0), KEYS / 9 - 1);
    dynsa_text_free(text);
}

TEST(any_version_is_read_without_passing_the_steps_after_it) {
    dynsa_text *text = typed_text(KEYS);
    char bytes[20];
    for (dynsa_version version = 100; version < KEYS; version += 997) {
        steps = (struct steps){0};
        assert_ok(dynsa_text_read_version(text, version, 10, sizeof bytes, bytes));
        assert_in_range(steps.mapped, 1, 5000);
    }
    dynsa_text_free(text);
}

TEST(opening_reads_no_history_until_it_is_used) {
    dynsa_text *text = typed_text(KEYS);
    const size_t lost = history_count_of(text, "banana", 0);
    (void)saved_size(text);
    dynsa_text *opened = opened_text("saved");
    assert_int_equal(count_of(opened, "banana", 0), count_of(text, "banana", 0));
    assert_int_equal(statistics_of(opened).versions, KEYS + 1);
    assert_int_equal(statistics_of(opened).owed_steps, KEYS);
    assert_in_range(statistics_of(opened).memory, 1, dynsa_text_length(text) + 20000);
    assert_true(lost > 0 && history_count_of(opened, "banana", 0) == lost);
    assert_ok(dynsa_text_checkout(opened, KEYS / 2));
    assert_ok(dynsa_text_checkout(text, KEYS / 2));
    assert_same_bytes(opened, text);
    check_text(opened);
    dynsa_text_free(opened);
    dynsa_text_free(text);
}

TEST(a_save_appends_little_to_a_long_history) {
    dynsa_text *text = typed_text(KEYS);
    size_t size = saved_size(text);
    for (size_t round = 0; round < 4; round++) {
        if (round == 2) {
            dynsa_text_free(text);
            text = opened_text("saved");
        }
        type_keys(text, 100, "word ", 20);
        const size_t before = size;
        size = saved_size(text);
        assert_in_range(size - before, 1, 24000);
    }
    dynsa_text_free(text);
}

TEST(undoing_far_back_puts_the_old_pieces_together_and_sorts_nothing) {
    enum { LENGTH = 1000000, EDITS = 1000 };
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t i = 0; i < EDITS; i++)
        edit_and_commit(text, 500 + i * 900, 1 + i % 40, i % 3 ? "" : "new");
    catch_up(text);
    steps = (struct steps){0};
    while (dynsa_text_undo(text) == DYNSA_OK)
        catch_up(text);
    assert_few_steps(sorted, LENGTH / 10); /* merges drop the bridges from their segments */
    assert_few_steps(inserted, 0);
    assert_int_equal(text->rope->height, 1);
    assert_count_agrees(text, words, words.data + 498, 8);
    dynsa_text_free(text);
    free(words.data);
}

TEST(undoing_an_old_replace_all_sorts_nothing) {
    const struct bytes words = random_words(500000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of("e", 0);
    assert_ok(dynsa_text_replace_all(text, query, 0, DYNSA_END, "E", 1, NULL));
    type_keys(text, 0, "x", (size_t)2 * RECENT_ROPES);
    catch_up(text);
    steps = (struct steps){0};
    assert_ok(dynsa_text_checkout(text, 0));
    catch_up(text);
    assert_in_range(steps.sorted + steps.inserted, 0, 20000);
    assert_count_agrees(text, words, "e", 1);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

TEST(dropped_branches_do_not_pile_up_behind_the_oldest_version) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&(dynsa_options){.history_limit = 3}, "root", 4, &text));
    for (size_t i = 0; i < 20000; i++) {
        edit_and_commit(text, 1, 2, "branch");
        assert_ok(dynsa_text_undo(text));
    }
    assert_text(text, "root");
    assert_int_equal(history_count_of(text, "branch", 0), 3);
    assert_in_range(statistics_of(text).memory, 1, 40000);
    check_text(text);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_typed_key_takes_a_few_bytes_of_memory_and_of_the_file),
        IN_FOLDER(a_version_has_the_time_that_it_was_committed_at),
        IN_FOLDER(a_search_does_not_read_what_was_only_typed),
        IN_FOLDER(any_version_is_read_without_passing_the_steps_after_it),
        IN_FOLDER(opening_reads_no_history_until_it_is_used),
        IN_FOLDER(a_save_appends_little_to_a_long_history),
        IN_FOLDER(undoing_far_back_puts_the_old_pieces_together_and_sorts_nothing),
        IN_FOLDER(undoing_an_old_replace_all_sorts_nothing),
        IN_FOLDER(dropped_branches_do_not_pile_up_behind_the_oldest_version),
    };
    return RUN_TESTS(tests);
}
