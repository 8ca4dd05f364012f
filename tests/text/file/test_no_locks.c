/* Saving on a file system that has no locks, as some on a network. */
#include "folder.h"

#include "base/windows/api.h"

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's name */
#ifdef _WIN32
static BOOL WINAPI refuse_lock(HANDLE file, DWORD flags, DWORD reserved, DWORD low, DWORD high,
                               OVERLAPPED *place) {
    (void)file, (void)flags, (void)reserved, (void)low, (void)high, (void)place;
    SetLastError(ERROR_NOT_SUPPORTED);
    return FALSE;
}

__typeof__(&refuse_lock) __wrap___imp_LockFileEx = refuse_lock;
#else
int __wrap_flock(int file, int operation);
int __wrap_flock(int file, int operation) {
    (void)file, (void)operation;
    errno = ENOLCK;
    return -1;
}
#endif
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void assert_saved(const char *expected) {
    dynsa_text *text = opened_text("saved");
    assert_text(text, expected);
    dynsa_text_free(text);
}

TEST(a_save_works_and_leaves_nothing_else) {
    dynsa_text *text = text_of("one");
    assert_ok(dynsa_text_save(text, "saved"));
    edit_and_commit(text, 3, 0, " two");
    assert_ok(dynsa_text_save(text, "saved"));
    assert_saved("one two");
    assert_string_equal(folder_names(), "saved\n");
    assert_private("saved");
    dynsa_text_free(text);
}

static size_t count_names(void) {
    size_t count = 0;
    for (const char *at = folder_names(); *at; at++)
        count += *at == '\n';
    return count;
}

TEST(saves_that_overlap_do_not_mix) {
    const dynsa_options options = {.size = sizeof options, .flags = DYNSA_NO_THREADS};
    dynsa_text *texts[2];
    for (size_t i = 0; i < 2; i++) {
        assert_ok(dynsa_text_new(&options, i ? "second" : "first", 5 + i, &texts[i]));
        assert_ok(dynsa_text_save_start(texts[i], "saved", 0));
        while (count_names() != i + 1)
            assert_int_equal(dynsa_text_save_wait(texts[i], 0), DYNSA_PENDING);
    }
    assert_ok(dynsa_text_save_wait(texts[1], DYNSA_UNTIL_DONE));
    assert_saved("second");
    assert_ok(dynsa_text_save_wait(texts[0], DYNSA_UNTIL_DONE));
    assert_saved("first");
    assert_string_equal(folder_names(), "saved\n");
    dynsa_text_free(texts[0]);
    dynsa_text_free(texts[1]);
}

TEST(what_a_crash_left_long_ago_is_removed) {
    dynsa_text *text = text_of("one");
    static const char *const OLD[] = {"saved.saving", "saved.saving-0123456789abcdef",
                                      "saved.saving-mine"};
    for (size_t i = 0; i < COUNT_OF(OLD); i++) {
        write_file(OLD[i], "", 0);
        age_file(OLD[i]);
    }
    write_file("saved.saving-fedcba9876543210", "", 0);
    assert_ok(dynsa_text_save(text, "saved"));
    assert_string_equal(folder_names(),
                        "saved\nsaved.saving-fedcba9876543210\nsaved.saving-mine\n");
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_save_works_and_leaves_nothing_else),
        IN_FOLDER(saves_that_overlap_do_not_mix),
        IN_FOLDER(what_a_crash_left_long_ago_is_removed),
    };
    return RUN_TESTS(tests);
}
