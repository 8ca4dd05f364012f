/* What a saved text promises, case by case. The model plays saves among all else. */
#include "sandbox.h"

#include "text/text.h"

#include <errno.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONG = 1 << 20 };

static struct stat status_of(const char *path) {
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    return status;
}

static size_t size_of(const char *path) {
    return (size_t)status_of(path).st_size;
}

static dynsa_text *saved_words(size_t length, size_t stride) {
    const struct bytes words = random_words(length, suite_seed());
    dynsa_text *text = indexed_with((dynsa_options){.index_stride = stride}, words);
    assert_ok(dynsa_text_save(text, "saved"));
    free(words.data);
    return text;
}

static void assert_same_bytes(const dynsa_text *a, const dynsa_text *b) {
    const struct bytes first = contents_of(a);
    const struct bytes second = contents_of(b);
    assert_int_equal(first.length, second.length);
    assert_memory_equal(first.data, second.data, first.length);
    free(first.data);
    free(second.data);
}

static void assert_saved_as(const dynsa_text *text, const char *path) {
    dynsa_text *opened = opened_text(path);
    assert_same_bytes(opened, text);
    dynsa_text_free(opened);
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
        const struct stat before = status_of("saved");
        assert_ok(dynsa_text_save(text, "saved"));
        assert_int_equal(status_of("saved").st_ino, before.st_ino);
        assert_true(!round || size_of("saved") - (size_t)before.st_size < 64 << 10);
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
    for (unsigned flags = 0; flags <= DYNSA_NO_THREADS; flags++) {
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
    while (run("test -s saved.saving") != 0)
        assert_int_equal(dynsa_text_save_wait(text, 0), DYNSA_PENDING);
    assert_prints("ls", "saved\nsaved.saving\n");
    dynsa_text_save_cancel(text);
    assert_prints("ls", "saved\n");
    assert_saved_as(old, "saved");
    dynsa_text_free(text);
    dynsa_text_free(old);
    free(words.data);
}

static bool file_has(const char *needle) {
    return run("grep -qaF '%s' saved", needle) == 0;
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
        assert_true(file_has("SECRET"));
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
            assert_false(file_has("ECRE"));
            assert_saved_as(text, "saved");
        }
        dynsa_query_free(secret);
        dynsa_text_free(text);
        free(words.data);
    }
}

TEST(only_the_owner_may_read_it_and_links_are_followed) {
    dynsa_text *text = text_of("text");
    assert_succeeds(
        "echo other >saved; chmod 666 saved; ln -s saved link; echo left >saved.saving");
    const mode_t mask = umask(0);
    assert_ok(dynsa_text_save(text, "link"));
    assert_prints("stat -c '%a %F' *; chmod 644 saved", "777 symbolic link\n600 regular file\n");
    assert_ok(dynsa_text_save(text, "saved"));
    assert_int_equal(status_of("saved").st_mode & 0777, 0600);
    umask(mask);
    dynsa_text_free(text);
}

static void assert_io(dynsa_status status, int error) {
    const int reported = errno;
    assert_int_equal(status, DYNSA_ERROR_IO);
    assert_int_equal(reported, error);
}

TEST(bad_paths_get_their_errors) {
    dynsa_text *text = text_of("text");
    dynsa_text *opened = NULL;
    assert_succeeds("mkdir folder; mkfifo pipe; : >empty; seq 9999 >foreign");
    assert_io(dynsa_text_save(text, "none/saved"), ENOENT);
    assert_io(dynsa_text_save(text, ""), ENOENT);
    assert_io(dynsa_text_save(text, "folder"), EISDIR);
    assert_io(dynsa_text_save(text, "pipe"), EINVAL);
    assert_io(dynsa_text_open(NULL, "folder", &opened), EISDIR);
    assert_int_equal(dynsa_text_open(NULL, "none", &opened), DYNSA_NOT_FOUND);
    assert_int_equal(dynsa_text_open(NULL, "pipe", &opened), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_open(NULL, "empty", &opened), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_open(NULL, "foreign", &opened), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_open(NULL, NULL, &opened), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_save(text, NULL), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_save_start(text, "saved", 0x80), DYNSA_ERROR_ARGUMENT);
    const struct bytes longest = repeated("n", LONGEST_NAME + 1);
    longest.data[LONGEST_NAME] = 0;
    assert_ok(dynsa_text_save(text, (const char *)longest.data));
    assert_null(opened);
    free(longest.data);
    dynsa_text_free(text);
}

TEST(an_open_text_outlives_what_others_do_to_its_path) {
    dynsa_text *saved = saved_words(LONG / 8, 1);
    dynsa_text *first = opened_text("saved");
    dynsa_text *second = opened_text("saved");
    edit_and_commit(first, 0, LONG / 8, "first");
    assert_ok(dynsa_text_save(first, "saved"));
    edit_and_commit(second, 0, 0, "second");
    assert_ok(dynsa_text_save(second, "saved"));
    assert_saved_as(second, "saved");
    assert_ok(dynsa_text_save(first, "saved"));
    assert_saved_as(first, "saved");
    assert_succeeds("rm saved");
    assert_ok(dynsa_text_undo(first));
    assert_same_bytes(first, saved);
    assert_ok(dynsa_text_save(first, "saved"));
    assert_saved_as(saved, "saved");
    dynsa_text_free(second);
    dynsa_text_free(first);
    dynsa_text_free(saved);
}

/* Each text is one letter many times, so a mixture would show. */
static bool save_and_open_often(char letter) {
    dynsa_text *text = NULL;
    bool sound = dynsa_text_open(NULL, "saved", &text) == DYNSA_OK;
    for (size_t i = 0; sound && i < 60; i++) {
        char bytes[3000];
        dynsa_text *opened = NULL;
        memset(bytes, letter, sizeof bytes);
        sound = dynsa_text_replace(text, 0, dynsa_text_length(text), bytes, 2000 + i) == DYNSA_OK &&
                dynsa_text_save(text, "saved") == DYNSA_OK &&
                dynsa_text_open(NULL, "saved", &opened) == DYNSA_OK &&
                dynsa_text_read(opened, 0, 2000, bytes) == DYNSA_OK &&
                memcmp(bytes, bytes + 1, 1999) == 0;
        dynsa_text_free(i % 2 ? opened : text);
        text = i % 2 ? text : opened;
    }
    return sound;
}

TEST(processes_that_save_to_one_path_never_damage_it) {
    dynsa_text_free(saved_words(100, 1));
    for (int i = 0; i < 3; i++)
        if (fork() == 0)
            _exit(!save_and_open_often((char)('a' + i)));
    for (int i = 0, status = 0; i < 3; i++)
        assert_true(wait(&status) > 0 && status == 0);
    assert_prints("ls", "saved\n");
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
        FIXTURE(the_saved_index_answers_at_once_and_few_blocks_are_read),
        FIXTURE(versions_keep_their_numbers_and_times_and_the_note_comes_along),
        FIXTURE(a_save_appends_about_what_changed_however_long_the_history),
        FIXTURE(starting_a_save_encodes_no_history_and_each_later_step_little),
        FIXTURE(the_file_does_not_grow_without_bound),
        FIXTURE(the_index_can_be_left_out_or_left_as_the_file_has_it),
        FIXTURE(a_cancelled_save_leaves_the_old_file_and_nothing_else),
        FIXTURE(forgotten_bytes_leave_the_file),
        FIXTURE(only_the_owner_may_read_it_and_links_are_followed),
        FIXTURE(bad_paths_get_their_errors),
        FIXTURE(an_open_text_outlives_what_others_do_to_its_path),
        FIXTURE(processes_that_save_to_one_path_never_damage_it),
        FIXTURE(an_index_opens_under_any_memory_limit),
        FIXTURE(a_conversion_after_opening_reads_a_few_blocks),
    };
    return RUN_TESTS(tests);
}
