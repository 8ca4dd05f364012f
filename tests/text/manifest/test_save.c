/* What a saved text promises, case by case. The model plays saves among all else. */
#include "folder.h"

#include "text/text.h"

enum { LONG = 1 << 20 };

static dynsa_text *saved_words(size_t length, size_t stride) {
    const struct bytes words = random_words(length, suite_seed());
    dynsa_text *text = indexed_with((dynsa_options){.index_stride = stride}, words);
    assert_ok(dynsa_text_save(text, "saved"));
    free(words.data);
    return text;
}

TEST(the_saved_index_answers_at_once_and_few_blocks_are_read) {
    for (size_t stride = 1; stride <= 4; stride += 3) {
        dynsa_text *saved = saved_words(LONG, stride);
        const struct bytes words = contents_of(saved);
        dynsa_text *text = opened_text("saved");
        const struct blob_checker *rows =
            segment_in_list(text->index.segments.all.previous)->packed.checker;
        const dynsa_statistics statistics = statistics_of(text);
        assert_true(statistics.owed_bytes == 0 && statistics.progress == 1);
        assert_in_range(statistics.memory, 1, LONG / 10);
        steps = (struct steps){0};
        assert_count_agrees(text, words, words.data + LONG / 2, 20);
        assert_true(steps.nodes > 0 && steps.scanned < 1000 && !steps.sorted);
        assert_in_range(blocks_in(rows->blob.length, 12) - rows->unchecked, 1, 30);
        assert_in_range(size_of("saved"), LONG, stride == 1 ? 7 * LONG : 3 * LONG);
        dynsa_text_free(text);
        dynsa_text_free(saved);
        free(words.data);
    }
}

TEST(versions_keep_their_numbers_and_times_and_the_note_comes_along) {
    dynsa_text *text = text_of("one");
    edit_and_commit(text, 3, 0, " two");
    assert_ok(dynsa_text_undo(text));
    assert_ok(dynsa_text_replace(text, 0, 3, "three", 5));
    assert_ok(dynsa_text_set_note(text, "a\0b", 3));
    assert_int_equal(dynsa_text_set_note(text, "", DYNSA_NOTE_LIMIT + 1), DYNSA_ERROR_LIMIT);
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text *opened = opened_text("saved");
    dynsa_version_info infos[2][3];
    size_t count = 0;
    assert_ok(dynsa_text_versions(text, 0, infos[0], 3, &count));
    assert_ok(dynsa_text_versions(opened, 0, infos[1], 3, &count));
    for (size_t i = 0; i < 3; i++)
        assert_true(infos[0][i].time == infos[1][i].time && infos[1][i].version == i);
    assert_memory_equal(dynsa_text_note(opened, &count), "a\0b", 3);
    assert_int_equal(count, 3);
    assert_int_equal(history_count_of(opened, "two", 0), 1);
    edit_and_commit(opened, 0, 0, "!");
    assert_int_equal(dynsa_text_version(opened, NULL), 3);
    dynsa_text_free(opened);
    dynsa_text_free(text);
}

TEST(a_save_appends_about_what_changed_however_long_the_history) {
    dynsa_text *text = saved_words(LONG, 1);
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 3; round++) {
        for (size_t i = 0; i < (round ? 10 : 20000); i++)
            edit_and_commit(text, random_below(&state, LONG / 2), 1, "#");
        const struct file_status before = status_of("saved");
        assert_ok(dynsa_text_save(text, "saved"));
        assert_int_equal(status_of("saved").number, before.number);
        assert_true(!round || size_of("saved") - (size_t)before.size < 64 << 10);
        assert_saved_as(text, "saved");
        if (round == 1) {
            dynsa_text_free(text);
            text = opened_text("saved");
        }
    }
    dynsa_text_free(text);
}

TEST(starting_a_save_encodes_no_history_and_each_later_step_little) {
    enum { VERSIONS = 20000 };
    const struct bytes words = random_words(LONG, suite_seed());
    for (unsigned flags = 0; flags <= DYNSA_NO_THREADS; flags += DYNSA_NO_THREADS) {
        dynsa_text *text =
            indexed_with((dynsa_options){.flags = flags, .history_limit = VERSIONS}, words);
        for (size_t i = 0; i < VERSIONS; i++)
            edit_and_commit(text, i % 1000 * 1000, 1, "#");
        const struct bytes before = contents_of(text);
        steps = (struct steps){0};
        assert_ok(dynsa_text_save_start(text, "saved", 0));
        assert_true(!steps.encoded && !steps.rope_nodes);
        for (dynsa_status status = DYNSA_PENDING; status != DYNSA_OK;) {
            edit_and_commit(text, 0, 1, "!"); /* which drops a version that is being saved */
            assert_ok(dynsa_text_undo(text));
            steps.encoded = 0;
            status = dynsa_text_save_wait(text, flags ? 0 : 1000);
            assert_in_range(status, DYNSA_OK, DYNSA_PENDING);
            assert_true(steps.encoded <= (flags ? VERSIONS : 0));
        }
        dynsa_text *opened = opened_text("saved");
        assert_int_equal(statistics_of(opened).versions, VERSIONS + 1);
        assert_int_equal(dynsa_text_version(opened, NULL), VERSIONS);
        assert_count_agrees(opened, before, before.data, 20);
        assert_ok(dynsa_text_checkout(opened, 0));
        assert_count_agrees(opened, words, words.data, 20);
        dynsa_text_free(opened);
        dynsa_text_free(text);
        free(before.data);
    }
    free(words.data);
}

TEST(the_file_does_not_grow_without_bound) {
    const struct bytes words = random_words(3000, suite_seed());
    dynsa_text *text = indexed_with((dynsa_options){.history_limit = 2}, words);
    for (size_t i = 0; i < 100; i++) {
        edit_and_commit(text, i, 1, "#");
        assert_ok(dynsa_text_save(text, "saved"));
        assert_in_range(size_of("saved"), 3000, 160 << 10);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(the_index_can_be_left_out_or_left_as_the_file_has_it) {
    dynsa_text *text = saved_words(LONG, 1);
    const size_t whole = size_of("saved");
    const unsigned flags[] = {DYNSA_SAVE_NO_NEW_INDEX, DYNSA_SAVE_NO_INDEX, DYNSA_SAVE_NO_NEW_INDEX,
                              0};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        assert_ok(dynsa_text_save_start(text, "saved", flags[i]));
        assert_ok(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE));
        assert_int_equal(dynsa_text_save_wait(text, 0), DYNSA_NOT_FOUND);
        dynsa_text *opened = opened_text("saved");
        const bool indexed = i == 0 || i == 3;
        assert_int_equal(statistics_of(opened).indexed_bytes, indexed ? LONG : 0);
        assert_int_equal(size_of("saved") > whole / 2, indexed);
        dynsa_text_free(opened);
    }
    dynsa_text_free(text);
}

TEST(a_cancelled_save_leaves_the_old_file_and_nothing_else) {
    dynsa_text *old = text_of("old");
    const struct bytes words = random_words(LONG, suite_seed());
    dynsa_text *text = indexed_with((dynsa_options){.flags = DYNSA_NO_THREADS}, words);
    assert_ok(dynsa_text_save(old, "saved"));
    assert_ok(dynsa_text_save_start(text, "saved", 0));
    while (!file_exists("saved.saving") || !size_of("saved.saving"))
        assert_int_equal(dynsa_text_save_wait(text, 0), DYNSA_PENDING);
    assert_string_equal(folder_names(), "saved\nsaved.saving\n");
    dynsa_text_save_cancel(text);
    assert_string_equal(folder_names(), "saved\n");
    assert_saved_as(old, "saved");
    dynsa_text_free(text);
    dynsa_text_free(old);
    free(words.data);
}

/* Wherever the bytes lay: in the first string, a typed one, a paste, or the context of a bridge. */
TEST(forgotten_bytes_leave_the_file) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 12; round++) {
        struct bytes words = random_words(round % 2 ? 200000 : 900, state);
        memcpy(words.data + 500, "SECRET", sizeof "SECRET");
        dynsa_text *text = indexed_text(words.data, words.length);
        for (size_t i = 0; i < 400; i++)
            edit_and_commit(text, 510 + 17 * (400 - i) % (words.length - 510), 0,
                            i % 9 ? "#" : "\n");
        edit_and_commit(text, 0, 0, "kept, SECRET, kept");
        assert_ok(dynsa_text_replace(text, 0, 0, words.data, words.length));
        catch_up(text);
        assert_ok(dynsa_text_save(text, "saved"));
        assert_true(file_has("saved", "SECRET"));
        if (round % 3 == 1) {
            dynsa_text_free(text);
            text = opened_text("saved");
        }
        dynsa_query *secret = query_of("SECRET", 0);
        assert_ok(dynsa_text_replace_all(text, secret, 0, DYNSA_END, "", 0, NULL));
        assert_ok(dynsa_text_forget(text));
        for (size_t saves = 0; saves < 2; saves++) {
            for (size_t left = random_below(&state, 300); left--;)
                (void)dynsa_text_index(text, saves ? DYNSA_UNTIL_DONE : 0);
            assert_ok(dynsa_text_save(text, "saved"));
            assert_false(file_has("saved", "ECRE"));
            assert_saved_as(text, "saved");
        }
        dynsa_query_free(secret);
        dynsa_text_free(text);
        free(words.data);
    }
}

TEST(an_index_opens_under_any_memory_limit) {
    dynsa_text *saved = saved_words(LONG / 8, 1);
    for (size_t at = 0; at < LONG / 8; at += 150)
        edit_and_commit(saved, at, 1, "#");
    catch_up(saved);
    assert_ok(dynsa_text_save(saved, "saved"));
    const struct bytes words = contents_of(saved);
    for (size_t limit = 1; limit < LONG; limit *= 3) {
        dynsa_options options = {.size = sizeof options, .index_memory_limit = limit};
        dynsa_text *text = NULL;
        assert_ok(dynsa_text_open(&options, "saved", &text));
        assert_count_agrees(text, words, words.data + 1490, 20);
        catch_up(text);
        assert_count_agrees(text, words, words.data + 1490, 20);
        assert_true(statistics_of(text).index_memory <= limit);
        dynsa_text_free(text);
    }
    dynsa_text_free(saved);
    free(words.data);
}

TEST(a_conversion_after_opening_reads_a_few_blocks) {
    enum { TIMES = LONG / 8 };
    const struct bytes line = repeated("a\u20AC\U0001F600", TIMES);
    memset(line.data, 'a', LONG / 2);
    dynsa_text *saved = text_of((const char *)line.data);
    assert_ok(dynsa_text_save(saved, "saved"));
    steps = (struct steps){0};
    dynsa_text *text = opened_text("saved");
    size_t units = 0;
    assert_ok(dynsa_text_to_units(text, LONG - 8, DYNSA_UNIT_UTF16, &units));
    assert_int_equal(units, LONG / 2 + (TIMES / 2 - 1) * 4);
    assert_in_range(steps.measured, 1, SURPLUS_BLOCK);
    dynsa_text_free(text);
    dynsa_text_free(saved);
    free(line.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(the_saved_index_answers_at_once_and_few_blocks_are_read),
        IN_FOLDER(versions_keep_their_numbers_and_times_and_the_note_comes_along),
        IN_FOLDER(a_save_appends_about_what_changed_however_long_the_history),
        IN_FOLDER(starting_a_save_encodes_no_history_and_each_later_step_little),
        IN_FOLDER(the_file_does_not_grow_without_bound),
        IN_FOLDER(the_index_can_be_left_out_or_left_as_the_file_has_it),
        IN_FOLDER(a_cancelled_save_leaves_the_old_file_and_nothing_else),
        IN_FOLDER(forgotten_bytes_leave_the_file),
        IN_FOLDER(an_index_opens_under_any_memory_limit),
        IN_FOLDER(a_conversion_after_opening_reads_a_few_blocks),
    };
    return RUN_TESTS(tests);
}
