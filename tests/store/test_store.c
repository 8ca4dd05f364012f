/* The store, as hosts use it. */
#include "store/hosts.h"

#include "model/allocator.h"
#include "store/store.h"

static const dynsa_document_options AS_EDITOR = {.keeps_index = true, .keeps_work = true};

TEST(a_history_is_found_and_restored_by_another_host) {
    make_history("file");
    assert_int_equal(store_files_named(".text"), 1);
    assert_private(store_file_found());
    struct host host = host_open("file");
    dynsa_store_search *search = NULL;
    dynsa_lost_passage lost;
    dynsa_past_match passage;
    char path[PATH_BYTES];
    dynsa_query *query = query_of("idea", 0);
    assert_ok(dynsa_store_search_new(host.store, (const dynsa_query *[]){query}, 1, NULL, &search));
    assert_ok(dynsa_store_search_next(search, DYNSA_UNTIL_DONE, &lost));
    assert_ok(dynsa_store_path_of(host.store, lost.id, path));
    assert_string_equal(path, dynsa_document_describe(host.document).path);
    assert_ok(dynsa_document_find(host.document, lost.id, &passage));
    assert_true(passage.length == 12 && lost.line == 0 && lost.shown.length == 11);
    edit_and_commit(host.text, 0, 0, "an old idea\n");
    assert_int_equal(dynsa_document_find(host.document, lost.id, &passage), DYNSA_NOT_FOUND);
    assert_int_equal(dynsa_store_path_of(host.store, "0123456789abcdef", path), DYNSA_NOT_FOUND);
    dynsa_store_search_free(search);
    dynsa_query_free(query);
    host_close(&host, true);
}

TEST(a_file_that_was_only_viewed_leaves_nothing) {
    write_file("file", BYTES("some text\n"));
    struct host host = host_open_with("file", AS_EDITOR, 0);
    assert_ok(dynsa_document_poll(host.document));
    host_close(&host, false);
    assert_int_equal(store_files_named("."), 0);
}

TEST(two_writers_keep_both_their_deletions_and_each_is_listed_once) {
    make_history("file");
    struct host first = host_open("file");
    struct host second = host_open("file");
    host_save(&first, "file", "the first writer's line\n");
    host_save(&first, "file", "-\n");
    host_save(&second, "file", "the second writer's line\n");
    host_save(&second, "file", "+\n");
    assert_int_equal(store_files_named(".text"), 2);
    assert_string_equal(lost_with("idea"), "file:an old idea\n");
    assert_string_equal(lost_in(first.store, "second"), "file:the second writer's line\n");
    host_close(&first, true);
    host_close(&second, true);
    rewrite_file("file", "*\n");
    assert_int_equal(store_files_named(".text"), 1);
    assert_string_equal(lost_with("first"), "file:the first writer's line\n");
    assert_string_equal(lost_with("second"), "file:the second writer's line\n");
}

TEST(a_store_appends_what_is_new) {
    struct bytes words = random_words(1 << 20, 1);
    write_file("file", words.data, words.length);
    struct host host = host_open("file");
    for (size_t i = 0; i < 5; i++) {
        edit_and_commit(host.text, 0, 0, "x");
        assert_ok(dynsa_document_store(host.document));
    }
    assert_int_equal(store_files_named(".text"), 1);
    const struct file_status before = status_of(store_file_found());
    edit_and_commit(host.text, 0, 0, "x");
    host_close(&host, true);
    assert_int_equal(store_files_named(".text"), 1);
    const struct file_status after = status_of(store_file_found());
    assert_true(system_is_same_file(&before, &after) && after.size < before.size + 20000);
    free(words.data);
}

TEST(typing_that_never_pauses_is_stored_within_seconds) {
    write_file("file", BYTES("old\n"));
    struct host host = host_open("file");
    dynsa_document *document = host.document;
    for (size_t keys = 0; !dynsa_document_describe(document).has_past; keys++) {
        assert_true(keys < 40 || document->running);
        if (!document->running)
            assert_ok(dynsa_text_replace(host.text, 0, 0, "x", 1));
        assert_in_range(dynsa_document_poll(document), DYNSA_OK, DYNSA_PENDING);
        document->behind_since -=
            document->behind_since ? 100000 : 0; /* as if a key took so long */
    }
    host_close(&host, true);
}

TEST(history_follows_a_moved_file_also_before_it_is_opened) {
    make_history("file");
    make_folder("sub");
    move_file("file", "sub/moved");
    if (path_stamp("sub/moved").born == path_stamp("sub/moved").changed ||
        !path_stamp("sub/moved").born)
        rewrite_file("sub/moved", "-\n"); /* the system cannot tell it by its inode */
    assert_string_equal(lost_with("idea"), "moved:an old idea\n");
    assert_int_equal(store_files_named(".text"), 1);
}

TEST(history_follows_the_same_bytes_but_not_a_copy) {
    make_history("file");
    copy_file("file", "copy");
    copy_file("file", "checked out");
    struct host copy = host_open("copy");
    assert_false(dynsa_document_describe(copy.document).has_past);
    host_close(&copy, true);
    assert_true(system_remove("file"));
    struct host moved = host_open("checked out");
    assert_true(dynsa_document_describe(moved.document).has_past);
    host_close(&moved, true);
    assert_string_equal(lost_with("idea"), "checked out:an old idea\n");
}

TEST(a_host_tells_of_a_renamed_folder_and_of_a_removal) {
    make_folder("old");
    make_folder("new");
    make_history("old/file");
    write_file("new/file", BYTES("-\n"));
    assert_true(system_remove("old/file"));
    dynsa_store *store = store_with_cap(0);
    assert_ok(dynsa_store_renamed(store, "old", "new"));
    assert_int_equal(dynsa_store_renamed(store, "old", "new"), DYNSA_NOT_FOUND);
    assert_string_equal(lost_in(store, "idea"), "file:an old idea\n");
    assert_true(system_remove("new/file"));
    assert_ok(dynsa_store_removed(store, "new"));
    dynsa_store_free(store);
    struct host host = host_open("new/file");
    assert_true(dynsa_document_describe(host.document).removed != DYNSA_NO_VERSION);
    host_close(&host, true);
}

TEST(a_file_that_is_removed_while_it_is_open_is_found) {
    write_file("file", BYTES("never edited\n"));
    struct host host = host_open("file");
    assert_true(system_remove("file"));
    assert_string_equal(lost_in(host.store, "edited"), "file (removed):never edited\n");
    host_close(&host, true);
    assert_string_equal(lost_with("edited"), "file (removed):never edited\n");
}

TEST(what_a_save_overwrites_is_a_version) {
    write_file("file", BYTES("ours\n"));
    write_file("other", BYTES("the other file\n"));
    struct host host = host_open("file");
    write_file("file", BYTES("a change from outside\n"));
    host_save(&host, "file", "ours again\n");
    host_save(&host, "other", "ours again\n");
    host_close(&host, true);
    assert_non_null(strstr(lost_with("outside"), ":a change from outside\n"));
    assert_string_equal(lost_with("other file"), "other:the other file\n");
}

TEST(a_change_from_outside_is_found_but_not_stored_by_a_search) {
    make_history("file");
    write_file("file", BYTES("-\nsecret\n"));
    assert_non_null(strstr(lost_with("enough"), "file:"));
    assert_int_equal(store_files_with("secret"), 0);
}

TEST(a_damaged_history_is_reported_and_harms_no_other) {
    make_history("damaged");
    assert_int_equal(store_files_named(".text"), 1);
    write_file(store_file_found(), BYTES("junk"));
    write_file("file", BYTES("a second idea\n+\n"));
    rewrite_file("file", "+\n");
    assert_string_equal(lost_with("idea"), "file:a second idea\nunread");
    struct host host = host_open("damaged");
    assert_true(dynsa_document_describe(host.document).was_damaged);
    host_close(&host, true);
    assert_int_equal(store_files_named(".damaged"), 1);
    assert_string_equal(lost_with("idea"), "file:a second idea\n");
}

static void leave_work(const char *path, const char *typed) {
    struct host host = host_open_with(path, AS_EDITOR, 0);
    edit_and_commit(host.text, 0, 0, typed);
    host_close(&host, false);
}

static size_t visit_large(const char *path, uint64_t cap) {
    struct host host = host_open_with(path, AS_EDITOR, cap);
    dynsa_statistics statistics;
    assert_ok(dynsa_text_statistics(host.text, &statistics, sizeof statistics));
    catch_up(host.text);
    host_close(&host, true);
    return statistics.indexed_bytes;
}

static void apply_cap(uint64_t cap) {
    dynsa_store *store = store_with_cap(cap);
    store_apply_cap(store);
    dynsa_store_free(store);
}

TEST(the_cap_takes_indexes_then_copies_then_old_steps_and_never_unsaved_work) {
    const int64_t day = INT64_C(86400000000);
    struct bytes words = random_words(1100000, 1);
    write_file("unsaved", BYTES("a\n"));
    leave_work("unsaved", "precious");
    write_file("edited", BYTES("-\n"));
    struct host host = host_open("edited");
    text_set_first_time(host.text, day);
    for (int64_t i = 1; i <= 10; i++) {
        char line[32];
        assert_ok(dynsa_text_replace(host.text, 0, 0, words.data + 50000 * i, 20000));
        assert_ok(dynsa_text_replace(
            host.text, 0, 0, line, (size_t)snprintf(line, sizeof line, "day %c", (int)('A' + i))));
        assert_ok(dynsa_text_commit_at(host.text, i * day, NULL));
        assert_ok(dynsa_text_replace(host.text, 0, 20005, NULL, 0));
        assert_ok(dynsa_text_commit_at(host.text, i * day + 1000, NULL));
    }
    host_save(&host, "edited", "-\n");
    host_close(&host, true);
    write_file("log", words.data, words.length);
    assert_int_equal(visit_large("log", 0), 0);
    assert_true(visit_large("log", 0) > 1000000);

    apply_cap(2000000);
    assert_in_range(store_bytes(), 1300000, 1400000);
    apply_cap(1000000);
    assert_true(store_bytes() < 300000 && store_files_with("day B") == 1);
    apply_cap(120000);
    assert_true(store_bytes() <= 120000 && !store_files_with("day B") &&
                store_files_with("day K") == 1);
    apply_cap(1);
    assert_int_equal(store_files_named(".text"), 1);
    host = host_open_with("unsaved", AS_EDITOR, 1);
    assert_ok(dynsa_text_checkout(host.text, dynsa_document_describe(host.document).work));
    assert_text(host.text, "preciousa\n");
    host_close(&host, false);
    free(words.data);
}

TEST(a_history_that_is_over_the_cap_is_reported) {
    struct bytes words = random_words(100000, 1);
    write_file("file", words.data, words.length);
    struct host host = host_open_with("file", (dynsa_document_options){0}, 50000);
    edit_and_commit(host.text, 0, 1, "");
    assert_int_equal(dynsa_document_store(host.document), DYNSA_ERROR_LIMIT);
    assert_false(dynsa_document_describe(host.document).is_stored);
    assert_int_equal(dynsa_document_close(host.document, true), DYNSA_NOT_FOUND);
    dynsa_text_free(host.text);
    dynsa_store_free(host.store);
    free(words.data);
}

static bool has_locks = true;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
enum locking __real_system_lock(system_file file);
enum locking __wrap_system_lock(system_file file);
enum locking __wrap_system_lock(system_file file) {
    return has_locks ? __real_system_lock(file) : LOCK_UNSUPPORTED;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

TEST(work_is_offered_once_its_host_has_ended_also_without_locks) {
    for (int way = 0; way < 2; way++) {
        const char *path = way ? "lockless" : "file";
        has_locks = !way;
        write_file(path, path, strlen(path));
        struct host first = host_open_with(path, AS_EDITOR, 0);
        edit_and_commit(first.text, 0, 0, "draft");
        assert_ok(dynsa_document_store(first.document));
        struct host second = host_open_with(path, AS_EDITOR, 0);
        const dynsa_document_info info = dynsa_document_describe(second.document);
        assert_true(info.is_shared == has_locks && (info.work == DYNSA_NO_VERSION) == has_locks);
        host_close(&second, true);
        host_close(&first, false);
        second = host_open_with(path, AS_EDITOR, 0);
        assert_true(dynsa_document_describe(second.document).work != DYNSA_NO_VERSION);
        dynsa_document_drop_work(second.document);
        host_close(&second, true);
        assert_int_equal(store_files_named(".work"), 0);
    }
    has_locks = true;
}

static bool add_to_bytes(void *context, const void *bytes, size_t length) {
    struct bytes *all = context;
    all->data = splice(all->data, 1, all->length, all->length, 0, bytes, length);
    all->length += length;
    return true;
}

TEST(an_import_counts_once_and_not_after_an_erasure) {
    dynsa_text *text = text_of("an old idea\n-\n");
    struct bytes saved = {take(0, 1), 0};
    edit_and_commit(text, 0, 12, "");
    assert_ok(dynsa_text_export(text, DYNSA_SAVE_NO_INDEX, add_to_bytes, &saved));
    write_file("file", BYTES("-\n"));
    dynsa_store *store = store_with_cap(0);
    for (int round = 0; round < 2; round++)
        assert_ok(dynsa_store_import(store, "file", saved.data, saved.length, 1000));
    assert_string_equal(lost_in(store, "idea"), "file:an old idea\n");
    assert_ok(dynsa_store_erase(store, "file"));
    assert_ok(dynsa_store_import(store, "file", saved.data, saved.length, 1000));
    assert_int_equal(store_bytes(), 0);
    assert_int_equal(dynsa_store_import(store, "file", "junk", 4, 1000), DYNSA_ERROR_FORMAT);
    dynsa_store_free(store);
    dynsa_text_free(text);
    free(saved.data);
}

/* True if no allocation has failed. */
static bool use_store_until(size_t fault) {
    allocator_state = (struct allocator_state){.fault = fault};
    const dynsa_options options = allocator_options();
    dynsa_store *store = NULL;
    dynsa_text *text = NULL;
    dynsa_document *document = NULL;
    dynsa_store_search *search = NULL;
    dynsa_lost_passage lost;
    dynsa_status status =
        dynsa_store_new(&options, &(dynsa_store_options){"store", 0, true}, &store);
    if (status == DYNSA_OK)
        status = dynsa_store_search_new(store, NULL, 0, NULL, &search);
    while (status == DYNSA_OK)
        status = dynsa_store_search_next(search, DYNSA_UNTIL_DONE, &lost);
    dynsa_store_search_free(search);
    if (status == DYNSA_NOT_FOUND)
        status = dynsa_store_open(store, "file",
                                  &(dynsa_document_options){.reads_file = true, .keeps_work = true},
                                  &text, &document);
    if (status == DYNSA_OK)
        status = dynsa_document_overwriting(document, "other", NULL);
    assert_true(status == DYNSA_OK || status == DYNSA_ERROR_MEMORY);
    (void)dynsa_document_close(document, true);
    dynsa_text_free(text);
    dynsa_store_free(store);
    assert_int_equal(allocator_state.bytes, 0);
    return !allocator_state.failures;
}

TEST(a_failed_allocation_leaks_and_loses_nothing) {
    make_history("file");
    write_file("other", BYTES("the other file\n"));
    size_t fault = 1;
    for (; !use_store_until(fault); fault += suite_rounds(8) == 8 ? 1 : 7)
        assert_string_equal(lost_with("idea"), "file:an old idea\n");
    assert_true(fault > 100);
}

TEST(bad_arguments_are_refused) {
    dynsa_store *store = store_with_cap(0);
    dynsa_text *text = NULL;
    dynsa_document *document = NULL;
    dynsa_store_search *search = NULL;
    char long_path[PATH_BYTES + 1] = "";
    memset(long_path, 'a', PATH_BYTES);
    assert_int_equal(dynsa_store_open(store, long_path, NULL, &text, &document), DYNSA_ERROR_LIMIT);
    const dynsa_status statuses[] = {
        dynsa_store_new(NULL, NULL, NULL),
        dynsa_store_open(store, "", NULL, &text, &document),
        dynsa_store_open(NULL, "file", NULL, &text, &document),
        dynsa_store_open(store, "file", NULL, NULL, &document),
        dynsa_document_poll(NULL),
        dynsa_document_store(NULL),
        dynsa_document_saved(NULL, NULL),
        dynsa_document_overwriting(NULL, NULL, NULL),
        dynsa_store_renamed(store, NULL, "a"),
        dynsa_store_erase(NULL, NULL),
        dynsa_store_list(store, NULL, NULL, NULL),
        dynsa_store_search_new(store, (const dynsa_query *[]){NULL}, 1, NULL, &search),
        dynsa_store_search_next(NULL, 0, NULL)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_int_equal(statuses[i], DYNSA_ERROR_ARGUMENT);
    dynsa_store_free(store);
}

TEST(a_history_with_the_furthest_times_can_be_renamed) {
    const int64_t times[] = {INT64_MIN, INT64_MAX};
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        dynsa_text *text = NULL;
        struct bytes saved = {take(0, 1), 0};
        assert_ok(dynsa_text_new(NULL, BYTES("an old idea\n-\n"), &text));
        assert_ok(dynsa_text_replace(text, 0, 12, NULL, 0));
        assert_ok(dynsa_text_commit_at(text, times[i], NULL));
        assert_ok(dynsa_text_export(text, DYNSA_SAVE_NO_INDEX, add_to_bytes, &saved));
        dynsa_store *store = store_with_cap(0);
        assert_ok(dynsa_store_import(store, "old", saved.data, saved.length, times[i]));
        write_file("new", BYTES("-\n"));
        assert_ok(dynsa_store_renamed(store, "old", "new"));
        assert_string_equal(lost_in(store, "idea"), "new:an old idea\n");
        assert_ok(dynsa_store_erase(store, NULL));
        dynsa_store_free(store);
        dynsa_text_free(text);
        free(saved.data);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_history_is_found_and_restored_by_another_host),
        IN_FOLDER(a_file_that_was_only_viewed_leaves_nothing),
        IN_FOLDER(two_writers_keep_both_their_deletions_and_each_is_listed_once),
        IN_FOLDER(a_store_appends_what_is_new),
        IN_FOLDER(typing_that_never_pauses_is_stored_within_seconds),
        IN_FOLDER(history_follows_a_moved_file_also_before_it_is_opened),
        IN_FOLDER(history_follows_the_same_bytes_but_not_a_copy),
        IN_FOLDER(a_host_tells_of_a_renamed_folder_and_of_a_removal),
        IN_FOLDER(a_file_that_is_removed_while_it_is_open_is_found),
        IN_FOLDER(what_a_save_overwrites_is_a_version),
        IN_FOLDER(a_change_from_outside_is_found_but_not_stored_by_a_search),
        IN_FOLDER(a_damaged_history_is_reported_and_harms_no_other),
        IN_FOLDER(the_cap_takes_indexes_then_copies_then_old_steps_and_never_unsaved_work),
        IN_FOLDER(a_history_that_is_over_the_cap_is_reported),
        IN_FOLDER(work_is_offered_once_its_host_has_ended_also_without_locks),
        IN_FOLDER(an_import_counts_once_and_not_after_an_erasure),
        IN_FOLDER(a_failed_allocation_leaks_and_loses_nothing),
        IN_FOLDER(bad_arguments_are_refused),
        IN_FOLDER(a_history_with_the_furthest_times_can_be_renamed),
    };
    return RUN_TESTS(tests);
}
