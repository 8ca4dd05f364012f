/* An erased history leaves no byte in the store, and no host brings it back. */
#include "store/hosts.h"

#include "store/folder/paths.h"

static void erase(const char *path, dynsa_status expected) {
    dynsa_store *store = store_with_cap(0);
    assert_int_equal(dynsa_store_erase(store, path), expected);
    dynsa_store_free(store);
}

TEST(erasing_leaves_no_byte_under_any_earlier_name) {
    for (int way = 0; way < 3; way++) {
        make_history("file");
        assert_string_equal(lost_with("idea"), "file:an old idea\n");
        if (way == 0) {
            struct host host = host_open("file");
            host_save(&host, "new", "-\n");
            host_close(&host, true);
        } else {
            move_file("file", "new");
        }
        if (way == 2)
            rewrite_file("new", "edited\n");
        erase("new", DYNSA_OK);
        assert_int_equal(store_bytes(), 0);
        assert_true(system_remove("new"));
    }
    erase("new", DYNSA_NOT_FOUND);
}

TEST(erasing_spares_an_unrelated_file_that_has_taken_an_earlier_name) {
    make_history("file");
    move_file("file", "new");
    rewrite_file("new", "edited\n");
    write_file("file", BYTES("another file altogether\n"));
    rewrite_file("file", "+\n");
    erase("new", DYNSA_OK);
    assert_string_equal(lost_with("another"), "file:another file altogether\n");
}

TEST(a_host_that_has_the_file_open_does_not_write_it_back) {
    for (int way = 0; way < 4; way++) {
        make_history("file");
        struct host host =
            host_open_with("file", (dynsa_document_options){.keeps_work = way & 1}, 0);
        edit_and_commit(host.text, 0, 0, "a draft\n");
        edit_and_commit(host.text, 0, 8, "");
        erase(way & 2 ? "file" : NULL, DYNSA_OK);
        assert_ok(dynsa_document_store(host.document));
        host_save(&host, "file", "+\n");
        assert_true(dynsa_document_describe(host.document).was_erased);
        host_close(&host, true);
        assert_int_equal(store_files_with("idea") + store_files_with("draft"), 0);
    }
}

TEST(what_a_killed_writer_adds_after_an_erasure_is_void) {
    make_history("file");
    assert_int_equal(store_files_named(".text"), 1);
    char entry[PATH_BYTES];
    (void)string_append(entry, store_file_found());
    copy_file(entry, "kept");
    erase("file", DYNSA_OK);
    move_file("kept", entry);
    assert_string_equal(lost_with("idea"), "");
    assert_int_equal(store_files_with("idea"), 0);
}

TEST(a_save_after_an_erasure_does_not_store_what_was_deleted_before_it) {
    write_file("file", BYTES("a secret line\nrest\n"));
    struct host host = host_open("file");
    edit_and_commit(host.text, 0, strlen("a secret line\n"), "");
    assert_ok(dynsa_document_store(host.document));
    dynsa_store *other = store_with_cap(0);
    assert_ok(dynsa_store_erase(other, "file"));
    dynsa_store_free(other);
    host_save(&host, "file", "rest\nand more\n");
    host_close(&host, true);
    assert_int_equal(store_files_with("secret"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(erasing_leaves_no_byte_under_any_earlier_name),
        IN_FOLDER(erasing_spares_an_unrelated_file_that_has_taken_an_earlier_name),
        IN_FOLDER(a_host_that_has_the_file_open_does_not_write_it_back),
        IN_FOLDER(what_a_killed_writer_adds_after_an_erasure_is_void),
        IN_FOLDER(a_save_after_an_erasure_does_not_store_what_was_deleted_before_it),
    };
    return RUN_TESTS(tests);
}
