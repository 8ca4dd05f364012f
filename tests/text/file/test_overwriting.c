/* Another program writes over a saved file that is open, as cp does. */
#include "folder.h"

#include "base/windows/api.h"
#include "model/sample_text.h"
#include "pattern/query/query.h"
#include "text/text.h"

#include <errno.h>

enum { LENGTH = 300000 };

/* The files that are copied over "saved", which stays in place. */
static const char *const OVERWRITINGS[] = {
    "other",    /* another text, which is longer */
    "diverged", /* a backup that was saved to since, with the same layout and right sums */
    "damaged",  /* with some letters changed */
    "older",    /* a backup, which is shorter */
    "empty",    "cut"};

static void add_step(const char *path, const char *letter) {
    dynsa_text *text = opened_text(path);
    const struct bytes paste = repeated(letter, 300000); /* long enough to be a blob */
    assert_ok(dynsa_text_replace(text, 0, 0, paste.data, paste.length));
    assert_ok(dynsa_text_save(text, path));
    dynsa_text_free(text);
    free(paste.data);
}

static void make_files(void) {
    dynsa_text *texts[] = {make_sample(LENGTH, 1), make_sample((size_t)2 * LENGTH, 1)};
    add_keys(texts[0], 3000); /* so that its history is read at its first use */
    assert_ok(dynsa_text_save(texts[0], "older"));
    assert_ok(dynsa_text_save(texts[1], "other"));
    copy_file("older", "good");
    copy_file("older", "diverged");
    add_step("good", "x");
    add_step("diverged", "y");
    const struct bytes good = read_file("good");
    write_file("empty", "", 0);
    write_file("cut", good.data, 9000);
    for (size_t at = 20000; at < 60000; at++)
        good.data[at] = good.data[at] == 'b' ? 'c' : good.data[at];
    write_file("damaged", good.data, good.length);
    free(good.data);
    dynsa_text_free(texts[0]);
    dynsa_text_free(texts[1]);
}

static void restore_saved(void) {
    const struct bytes good = read_file("good");
    write_private_file("saved", good.data, good.length);
    age_file("saved");
    free(good.data);
}

static void overwrite_with(const char *path) {
    copy_file(path, "saved");
}

/* Some of its blocks have been loaded by then. With null, it is not written over. */
static dynsa_text *open_and_overwrite(unsigned flags, const char *overwriting) {
    dynsa_text *text = NULL;
    char some[100];
    restore_saved();
    assert_ok(dynsa_text_open(&(dynsa_options){.flags = flags}, "saved", &text));
    assert_ok(dynsa_text_read(text, LENGTH / 2, sizeof some, some));
    if (overwriting)
        overwrite_with(overwriting);
    return text;
}

static dynsa_status make_call(dynsa_text *text, const dynsa_query *query, size_t which,
                              size_t *out) {
    dynsa_history_search *history = NULL;
    dynsa_search *search = NULL;
    dynsa_status status = DYNSA_OK;
    /* clang-format off */
    switch (which) {
    case 0:  return dynsa_text_count(text, query, 0, DYNSA_END, out);
    case 1:  return dynsa_text_read(text, 10, sizeof *out, out);
    case 2:  return dynsa_text_read_version(text, 1, 10, sizeof *out, out);
    case 3:  return dynsa_text_line_of(text, 10, out);
    case 4:  return dynsa_text_line_at(text, 1000, out, NULL);
    case 5:  return dynsa_text_next_cluster(text, 10, out);
    case 6:  return dynsa_text_replace(text, 10, 1, "#", 1);
    case 7:  return dynsa_text_update(text, 10, 9, "#", 1);
    case 8:  return dynsa_text_replace_all(text, query, 0, DYNSA_END, "#", 1, out);
    case 9:  return dynsa_text_count_history(text, query, out);
    case 10: return dynsa_text_index(text, DYNSA_UNTIL_DONE);
    case 11: return dynsa_text_forget(text);
    case 12: return dynsa_text_save(text, "copy");
    case 13: assert_ok(dynsa_search_new(text, query, &search));
             status = dynsa_search_advance(search, DYNSA_UNTIL_DONE);
             dynsa_search_free(search);
             return status;
    default: assert_ok(dynsa_history_search_new(text, query, &history));
             status = dynsa_history_search_advance(history, DYNSA_UNTIL_DONE);
             dynsa_history_search_free(history);
             return status;
    }
    /* clang-format on */
}

TEST(each_call_gives_the_right_answer_or_reports_damage) {
    enum { CALLS = 15 };
    dynsa_query *query = query_of("banana bee", 0);
    make_files();
    for (size_t call = 0; call < CALLS; call++) {
        size_t right = 0;
        dynsa_text *good = opened_text("good");
        assert_ok(make_call(good, query, call, &right));
        for (size_t i = 0; i < COUNT_OF(OVERWRITINGS); i++) {
            size_t answer = 0;
            dynsa_text *text = open_and_overwrite(0, OVERWRITINGS[i]);
            const dynsa_status status = make_call(text, query, call, &answer);
            assert_true(status == DYNSA_OK ? answer == right : status == DYNSA_ERROR_FORMAT);
            if (dynsa_text_save(text, "copy") == DYNSA_OK)
                assert_saved_as(good, "copy");
            dynsa_text_free(text);
        }
        dynsa_text_free(good);
    }
    dynsa_query_free(query);
}

static uint64_t position_of_start(const char *path) {
    size_t start = 0;
    dynsa_text *text = opened_text(path);
    const uint64_t position =
        rope_piece_at(text->rope, 0, &start).string->checker->blob.address.position;
    dynsa_text_free(text);
    return position;
}

TEST(a_copy_with_the_same_layout_and_right_sums_is_not_taken_for_the_file) {
    char letter = 0;
    make_files();
    assert_int_equal(position_of_start("diverged"), position_of_start("good"));
    dynsa_text *text = open_and_overwrite(0, "diverged");
    assert_int_equal(dynsa_text_read(text, 10000, 1, &letter), DYNSA_ERROR_FORMAT);
    dynsa_text_free(text);
}

TEST(what_was_loaded_outlasts_the_file) {
    make_files();
    dynsa_text *text = open_and_overwrite(0, NULL);
    const size_t count = count_of(text, "banana bee", 0);
    overwrite_with("empty");
    assert_int_equal(count_of(text, "banana bee", 0), count);
    assert_true(count > 0);
    dynsa_text_free(text);
}

static void assert_answers(dynsa_text *text, uint64_t right) {
    uint64_t sum = 0;
    assert_ok(query_everything(text, &sum));
    assert_int_equal(sum, right);
    dynsa_text_free(text);
}

TEST(a_text_that_was_read_whole_keeps_its_answers) {
    uint64_t right = 0;
    make_files();
    dynsa_text *good = opened_text("good");
    assert_ok(query_everything(good, &right));
    dynsa_text_free(good);
    for (size_t i = 0; i < COUNT_OF(OVERWRITINGS); i++) {
        assert_answers(open_and_overwrite(DYNSA_READ_WHOLE, OVERWRITINGS[i]), right);
        dynsa_text *text = open_and_overwrite(DYNSA_READ_WHOLE, OVERWRITINGS[i]);
        assert_ok(dynsa_text_save(text, "saved"));
        dynsa_text_free(text);
        assert_answers(opened_text("saved"), right);
    }
    assert_answers(open_and_overwrite(0, "good"), right);
}

/* Whether this process has the file open. */
static bool is_saved_in_use(void) {
#ifdef _WIN32
    HANDLE alone = CreateFileA("saved", GENERIC_WRITE, 0, NULL, OPEN_EXISTING, 0, NULL);
    system_close((system_file)alone);
    return alone == INVALID_HANDLE_VALUE;
#else
    const struct file_status saved = status_of("saved");
    struct file_status status;
    for (system_file file = 0; file < 256; file++)
        if (system_status(file, &status) && system_is_same_file(&status, &saved))
            return true;
    return false;
#endif
}

TEST(with_no_mapping_the_index_stays_too) {
    make_files();
    dynsa_text *text = open_and_overwrite(DYNSA_NO_MAPPING, "empty");
    assert_false(is_saved_in_use());
    dynsa_query *query = query_of("banana banana bee", DYNSA_OVERLAPPING);
    size_t count = 0;
    query->route = BY_INDEX;
    catch_up(text);
    steps = (struct steps){0};
    assert_ok(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    assert_true(count > 0 && steps.nodes > 0 && steps.scanned < LENGTH / 10);
    assert_non_null(segment_in_list(text->index.segments.write_buffer.link.next)->packed.checker);
    dynsa_query_free(query);
    dynsa_text_free(text);
    text = open_and_overwrite(0, NULL);
    assert_true(is_saved_in_use());
    dynsa_text_free(text);
}

TEST(a_save_that_is_under_way_stores_nothing_of_it) {
    make_files();
    for (size_t i = 0; i < COUNT_OF(OVERWRITINGS); i++) {
        dynsa_text *text = open_and_overwrite(DYNSA_NO_THREADS, NULL);
        assert_ok(dynsa_text_save_start(text, "copy", 0));
        overwrite_with(OVERWRITINGS[i]);
        assert_int_equal(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE), DYNSA_ERROR_FORMAT);
        assert_false(file_exists("copy"));
        dynsa_text_free(text);
    }
}

TEST(an_append_that_is_under_way_leaves_the_other_file_alone) {
    make_files();
    dynsa_text *text = open_and_overwrite(DYNSA_NO_THREADS | DYNSA_READ_WHOLE, NULL);
    edit_and_commit(text, 0, 0, "#");
    assert_ok(dynsa_text_save_start(text, "saved", 0));
    while (!text->saving.saver->plan.output.appends)
        assert_int_equal(dynsa_text_save_wait(text, 0), DYNSA_PENDING);
    overwrite_with("other");
    assert_true(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE) == DYNSA_ERROR_IO && errno == ESTALE);
    assert_same_files("saved", "other");
    dynsa_text_free(text);
}

TEST(a_workspace_is_as_safe) {
    dynsa_workspace *workspace = make_workspace_sample(LENGTH);
    uint64_t right = 0;
    write_file("empty", "", 0);
    assert_ok(dynsa_workspace_save(workspace, "good"));
    assert_ok(query_whole_workspace(workspace, &right));
    dynsa_workspace_free(workspace);
    const unsigned flags[] = {0, DYNSA_READ_WHOLE, DYNSA_NO_MAPPING};
    dynsa_query *query = query_of("banana", 0);
    for (size_t i = 0; i < 4 * COUNT_OF(flags); i++) {
        const dynsa_options options = {.size = sizeof options, .flags = flags[i / 4]};
        uint64_t sum = 0;
        size_t count = 0;
        dynsa_hit hit;
        restore_saved();
        assert_ok(dynsa_workspace_open(&options, "saved", &workspace));
        overwrite_with("empty");
        const dynsa_status status =
            i % 4 == 0   ? dynsa_workspace_count(workspace, query, &count)
            : i % 4 == 1 ? dynsa_workspace_find(workspace, query, NULL, &hit, 1, &count)
            : i % 4 == 2 ? dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE)
                         : dynsa_workspace_save(workspace, "saved");
        assert_true(status == DYNSA_OK || (status == DYNSA_ERROR_FORMAT && !options.flags));
        assert_int_equal(query_whole_workspace(workspace, &sum),
                         options.flags ? DYNSA_OK : DYNSA_ERROR_FORMAT);
        assert_true(sum == right || !options.flags);
        dynsa_workspace_free(workspace);
    }
    dynsa_query_free(query);
}

static void save_with_history(const char *path, const char *deleted) {
    dynsa_text *text = opened_text(path);
    edit_and_commit(text, 0, 0, deleted);
    edit_and_commit(text, 0, strlen(deleted), "");
    set_times(text, sample_time);
    assert_ok(dynsa_text_save(text, path));
    dynsa_text_free(text);
}

TEST(an_unread_history_with_the_same_layout_and_right_sums_is_not_taken_for_the_files) {
    dynsa_query *query = query_of("theirs", 0);
    size_t count = 0;
    make_files();
    copy_file("good", "diverged");
    save_with_history("good", "mine!!");
    save_with_history("diverged", "theirs");
    dynsa_text *text = open_and_overwrite(0, "diverged");
    dynsa_text *diverged = opened_text("diverged");
    assert_true(atomic_load(&text->unread) != NULL);
    assert_int_equal(history_count_of(diverged, "theirs", 0), 1);
    assert_int_equal(dynsa_text_count_history(text, query, &count), DYNSA_ERROR_FORMAT);
    dynsa_text_free(diverged);
    dynsa_text_free(text);
    dynsa_query_free(query);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(each_call_gives_the_right_answer_or_reports_damage),
        IN_FOLDER(a_copy_with_the_same_layout_and_right_sums_is_not_taken_for_the_file),
        IN_FOLDER(what_was_loaded_outlasts_the_file),
        IN_FOLDER(a_text_that_was_read_whole_keeps_its_answers),
        IN_FOLDER(with_no_mapping_the_index_stays_too),
        IN_FOLDER(a_save_that_is_under_way_stores_nothing_of_it),
        IN_FOLDER(an_append_that_is_under_way_leaves_the_other_file_alone),
        IN_FOLDER(a_workspace_is_as_safe),
        IN_FOLDER(an_unread_history_with_the_same_layout_and_right_sums_is_not_taken_for_the_files),
    };
    return RUN_TESTS(tests);
}
