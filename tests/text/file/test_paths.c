/* The path of a saved file: bad ones, who may read it, and others that use it at the same time. */
#include "folder.h"

#include <sys/stat.h>
#include <unistd.h>
#ifdef _WIN32
#include <process.h>
#else
#include <sys/wait.h>
#endif

enum { LENGTH = 1 << 17 };

static dynsa_text *saved_words(size_t length) {
    const struct bytes words = random_words(length, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    assert_ok(dynsa_text_save(text, "saved"));
    free(words.data);
    return text;
}

TEST(only_the_owner_may_read_it) {
    dynsa_text *text = text_of("text");
    write_file("saved", BYTES("other"));
    write_file("saved.saving", BYTES("left by a crash"));
    assert_ok(dynsa_text_save(text, "saved"));
    assert_private("saved");
    assert_string_equal(folder_names(), "saved\n");
    dynsa_text_free(text);
}

#ifdef _WIN32
TEST(paths_are_utf8_with_either_separator) {
    dynsa_text *text = text_of("text");
    assert_ok(dynsa_text_save(text, ".\\\u6771\U0001F600"));
    assert_int_equal(_waccess(L"\u6771\U0001F600", F_OK), 0);
    assert_saved_as(text, "./\u6771\U0001F600");
    assert_true(dynsa_text_save(text, "\xFF") == DYNSA_ERROR_IO && errno == EILSEQ);
    dynsa_text_free(text);
}

TEST(a_crash_between_two_renames_leaves_the_old_file) {
    dynsa_text *old = text_of("old");
    dynsa_text *text = text_of("new");
    assert_ok(dynsa_text_save(old, "saved.replaced"));
    write_file("saved.saving", BYTES("left by the crash"));
    assert_saved_as(old, "saved");
    assert_ok(dynsa_text_save(text, "saved"));
    assert_saved_as(text, "saved");
    assert_string_equal(folder_names(), "saved\n");
    dynsa_text_free(text);
    dynsa_text_free(old);
}
#else
TEST(links_are_followed_and_the_umask_does_not_matter) {
    dynsa_text *text = text_of("text");
    struct stat status;
    write_file("saved", BYTES("other"));
    assert_true(chmod("saved", 0666) == 0 && symlink("saved", "link") == 0);
    const mode_t mask = umask(0);
    assert_ok(dynsa_text_save(text, "link"));
    assert_true(lstat("link", &status) == 0 && S_ISLNK(status.st_mode));
    assert_private("saved");
    assert_int_equal(chmod("saved", 0644), 0);
    assert_ok(dynsa_text_save(text, "saved"));
    assert_private("saved");
    umask(mask);
    dynsa_text_free(text);
}
#endif

static void assert_io(dynsa_status status, int error) {
    const int reported = errno;
    assert_int_equal(status, DYNSA_ERROR_IO);
    assert_int_equal(reported, error);
}

TEST(bad_paths_get_their_errors) {
    dynsa_text *text = text_of("text");
    dynsa_text *opened = NULL;
    const struct bytes foreign = random_words(50000, 1);
    make_folder("folder");
#ifdef _WIN32
    const char *special = "NUL";
#else
    const char *special = "pipe";
    assert_int_equal(mkfifo(special, S_IRWXU), 0);
#endif
    write_file("empty", "", 0);
    write_file("foreign", foreign.data, foreign.length);
    assert_io(dynsa_text_save(text, "none/saved"), ENOENT);
    assert_io(dynsa_text_save(text, ""), ENOENT);
    assert_io(dynsa_text_save(text, "folder"), EISDIR);
    assert_io(dynsa_text_save(text, special), EINVAL);
    assert_io(dynsa_text_open(NULL, "folder", &opened), EISDIR);
    assert_int_equal(dynsa_text_open(NULL, "none", &opened), DYNSA_NOT_FOUND);
    assert_int_equal(dynsa_text_open(NULL, special, &opened), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_open(NULL, "empty", &opened), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_open(NULL, "foreign", &opened), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_open(NULL, NULL, &opened), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_save(text, NULL), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_save_start(text, "saved", 0x80), DYNSA_ERROR_ARGUMENT);
    assert_null(opened);
    free(foreign.data);
    dynsa_text_free(text);
}

TEST(an_open_text_outlives_what_others_do_to_its_path) {
    dynsa_text *saved = saved_words(LENGTH);
    dynsa_text *first = opened_text("saved");
    dynsa_text *second = opened_text("saved");
    edit_and_commit(first, 0, LENGTH, "first");
    assert_ok(dynsa_text_save(first, "saved"));
    edit_and_commit(second, 0, 0, "second");
    assert_ok(dynsa_text_save(second, "saved"));
    assert_saved_as(second, "saved");
    assert_ok(dynsa_text_save(first, "saved"));
    assert_saved_as(first, "saved");
    assert_true(system_remove("saved"));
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
    static const char *const LETTERS[] = {"a", "b", "c"};
    intptr_t children[COUNT_OF(LETTERS)];
    dynsa_text_free(saved_words(100));
    for (size_t i = 0; i < COUNT_OF(children); i++) {
#ifdef _WIN32
        children[i] = _spawnl(_P_NOWAIT, _pgmptr, "saver", LETTERS[i], NULL);
#else
        if ((children[i] = fork()) == 0)
            _exit(!save_and_open_often(*LETTERS[i]));
#endif
    }
    for (size_t i = 0; i < COUNT_OF(children); i++) {
        int status = 1;
#ifdef _WIN32
        assert_int_equal(_cwait(&status, children[i], _WAIT_CHILD), children[i]);
#else
        assert_int_equal(waitpid((pid_t)children[i], &status, 0), children[i]);
#endif
        assert_int_equal(status, 0);
    }
    assert_string_equal(folder_names(), "saved\n");
}

TEST(long_names_in_any_script_can_be_saved_to_while_they_are_open) {
    static const char *const UNITS[] = {"n", "\u6771"};
    for (size_t i = 0; i < 2; i++) {
        const struct bytes name = repeated(UNITS[i], LONGEST_NAME / strlen(UNITS[i]));
        const char *path = (const char *)name.data;
        dynsa_text *first = saved_words(LENGTH);
        dynsa_text *second = text_of("second");
        assert_ok(dynsa_text_save(first, path));
        dynsa_text *opened = opened_text(path);
        assert_ok(dynsa_text_save(second, path));
        assert_saved_as(second, path);
        assert_same_bytes(opened, first);
        assert_non_null(strstr(folder_names(), path));
        dynsa_text_free(opened);
        dynsa_text_free(second);
        dynsa_text_free(first);
        free(name.data);
    }
}

/* Windows has no fork, so there a child is this program with its letter. */
int main(int count, char **arguments) {
    if (count > 1)
        return !save_and_open_often(*arguments[1]);
    const struct CMUnitTest tests[] = {
        IN_FOLDER(only_the_owner_may_read_it),
#ifdef _WIN32
        IN_FOLDER(paths_are_utf8_with_either_separator),
        IN_FOLDER(a_crash_between_two_renames_leaves_the_old_file),
#else
        IN_FOLDER(links_are_followed_and_the_umask_does_not_matter),
#endif
        IN_FOLDER(bad_paths_get_their_errors),
        IN_FOLDER(an_open_text_outlives_what_others_do_to_its_path),
        IN_FOLDER(processes_that_save_to_one_path_never_damage_it),
        IN_FOLDER(long_names_in_any_script_can_be_saved_to_while_they_are_open),
    };
    return RUN_TESTS(tests);
}
