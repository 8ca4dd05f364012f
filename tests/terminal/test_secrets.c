/* What the editor must not store, and erasing what it has. */
#include "pane.h"

static void assert_not_stored(const char *word) {
    assert_int_equal(run("test -e .local || exit 1; grep -rq %s .local", word), 1);
}

static void edit_unstored(const char *preparation, const char *path) {
    start_after(preparation, path);
    see("no history");
    press("x C-s");
    see("Saved");
    quit_by("C-q");
    assert_succeeds("test ! -e .local");
}

TEST(a_private_file_leaves_nothing) {
    assert_succeeds("mkdir run; echo hunter2 | tee owned run/open >plain; chmod 600 owned;"
                    "ln -s run/open link; ln -s ../plain run/out");
    edit_unstored("", "owned");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run/", "run/open");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run", "run/new");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run", "link");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run", "run/out");
    edit_unstored("DYNSA_NO_HISTORY=1", "plain");
}

/* A password manager removes its folder when the terminal closes. */
TEST(work_in_shared_memory_never_reaches_the_disk) {
    assert_succeeds(
        "ln -s \"$(mktemp -d /dev/shm/dynsa-test-XXXXXX)\" shared; echo hunter2 >shared/key");
    start_after("", "\"$(readlink shared)/key\"");
    see("Private file: no history is stored");
    press("x");
    see("xhunter2");
    assert_succeeds("rm -r \"$(readlink shared)\"");
    sandbox_hang_up();
    assert_int_equal(run("grep -rq hunter2 ."), 1);
}

TEST(a_strict_umask_and_the_option_both_keep_history) {
    static const char *const WAYS[][2] = {{"umask 077;", "file"},
                                          {"DYNSA_NO_HISTORY=1", "--keep-history file"}};
    for (size_t i = 0; i < COUNT_OF(WAYS); i++) {
        assert_succeeds("rm -rf .local; echo hunter2 >file; chmod 600 file");
        start_after(WAYS[i][0], WAYS[i][1]);
        see_no("no history");
        press("C-x");
        save_and_expect("");
        quit_by("C-q");
        assert_succeeds("grep -rq hunter2 " STATE);
    }
}

TEST(stored_history_of_a_private_file_opens_and_gets_nothing_new) {
    leave_history_and_unsaved_work();
    assert_succeeds("chmod 600 file");
    start_after("", "file");
    see("nothing new is stored");
    press("C-r idea");
    see("1 of 1");
    press("C-c C-o hunter2");
    save_and_expect("hunter2draftkeep\n");
    quit_by("C-q");
    assert_not_stored("hunter2");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
}

TEST(a_text_that_was_private_once_is_stored_no_more) {
    start("plain\n");
    assert_succeeds("chmod 600 file");
    press("hunter2");
    see("The file is private now");
    press("C-w public Enter");
    see("Saved public");
    see("no history");
    quit_by("C-q");
    assert_not_stored("hunter2");
}

TEST(what_is_stored_can_be_listed_and_erased) {
    static const char LIST[] =
        "\"$BUILT/dynsa-edit\" --stored | sed \"s|^20.*:.. *[1-9][0-9]* $PWD/||\"";
    assert_prints("\"$BUILT/dynsa-edit\" --stored; \"$BUILT/dynsa-edit\" --purge", "");
    start_after("", "\"$(printf 'a\\033b')\"");
    press("x C-s");
    quit_by("C-q");
    start("old");
    press("new");
    see("newold");
    sandbox_hang_up();
    assert_succeeds("rm a?b");
    assert_prints(LIST, "a^[b (file is gone)\nfile (unsaved work)\n");
    assert_succeeds("cd " STATE "; cp file*.history $(echo file*.history).saving-1234");
    start_after("", "file");
    assert_int_equal(run("\"$BUILT/dynsa-edit\" --purge"), 2);
    assert_contains(output, "an editor has it open");
    assert_prints(LIST, "file (unsaved work)\n");
    quit_by("C-q");
    assert_prints("\"$BUILT/dynsa-edit\" --purge; ls -A " STATE, "");
    assert_int_equal(run("\"$BUILT/dynsa-edit\" --purge file"), 2);
}

TEST(a_small_file_that_was_only_viewed_leaves_nothing) {
    start("hunter2\n");
    press("C-f hunt");
    see("1 of 1");
    quit_by("C-c C-q");
    start_after("", "file");
    sandbox_hang_up();
    assert_prints("ls -A " STATE, "");
}

TEST(a_private_file_that_is_overwritten_is_not_stored) {
    assert_succeeds("echo hunter2 >owned; chmod 600 owned");
    start("plain\n");
    press("x C-w owned Enter y");
    see("Saved owned");
    press("C-r hunter2");
    see("1 of 1");
    quit_by("C-c C-q");
    assert_not_stored("hunter2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_private_file_leaves_nothing),
        FIXTURE(work_in_shared_memory_never_reaches_the_disk),
        FIXTURE(a_strict_umask_and_the_option_both_keep_history),
        FIXTURE(stored_history_of_a_private_file_opens_and_gets_nothing_new),
        FIXTURE(a_text_that_was_private_once_is_stored_no_more),
        FIXTURE(what_is_stored_can_be_listed_and_erased),
        FIXTURE(a_small_file_that_was_only_viewed_leaves_nothing),
        FIXTURE(a_private_file_that_is_overwritten_is_not_stored),
    };
    return RUN_TESTS(tests);
}
