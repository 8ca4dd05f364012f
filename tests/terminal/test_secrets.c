/* What the editor must not store, and erasing what it has. */
#include "pane.h"

/* Split, so that this file is not private itself. */
#define PEM_HEADER        \
    "-----BEGIN PRIVATE " \
    "KEY-----"

static void assert_not_stored(const char *word) {
    assert_int_equal(run("test -e .local || exit 1; grep -rq %s .local", word), 1);
}

static void edit_unstored(const char *preparation, const char *path, const char *reason) {
    start_after(preparation, path);
    see("no history  ");
    see(reason);
    press("x C-s");
    see("Saved");
    quit_by("C-q");
    assert_succeeds("test ! -e .local");
}

TEST(a_private_file_leaves_nothing) {
    assert_succeeds("mkdir run; echo hunter2 | tee owned run/open >plain; chmod 600 owned;"
                    "ln -s run/open link; ln -s ../plain run/out");
    edit_unstored("", "owned", "because others may not read it");
    edit_unstored("umask 077;", "owned", "because others may not read it");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run/", "run/open", "kept in memory");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run", "run/new", "kept in memory");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run", "link", "kept in memory");
    edit_unstored("XDG_RUNTIME_DIR=$PWD/run", "run/out", "kept in memory");
    edit_unstored("DYNSA_NO_HISTORY=1", "plain", "because DYNSA_NO_HISTORY is set");
    assert_succeeds(
        "mkdir -m 700 closed; mkdir -p .aws .config/dynsa; echo '*.diary' >.config/dynsa/private;"
        "echo hunter2 | tee closed/open .env server.key .aws/credentials >my.diary");
    edit_unstored("", "closed/open", "its temporary folder is closed");
    edit_unstored("", ".env", "its name is usual for secrets");
    edit_unstored("", "server.key", "its name is usual for secrets");
    edit_unstored("", ".aws/credentials", "its folder is for credentials");
    edit_unstored("", "my.diary", "on your list");
    write_file("notes", BYTES("\n" PEM_HEADER "\n"));
    edit_unstored("", "notes", "it has or had a private key");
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

TEST(the_users_list_and_the_option_both_overrule_the_rule) {
    static const char *const WAYS[][2] = {{"XDG_CONFIG_HOME=$PWD/own", "file"},
                                          {"DYNSA_NO_HISTORY=1", "--keep-history file"}};
    assert_succeeds("mkdir -p own/dynsa; echo '!~/file' >own/dynsa/private");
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
    assert_succeeds("for own in " STATE "/files/*/*.text; do cp $own $own.saving-1234; done");
    start_after("", "file");
    assert_prints("\"$BUILT/dynsa-edit\" --purge; find .local -type f -size +0", "");
    see("history was erased");
    press("x");
    save_and_expect("xold");
    quit_by("C-q");
    assert_prints("find .local -type f -size +0", "");
    assert_int_equal(run("\"$BUILT/dynsa-edit\" --purge file"), 2);
}

TEST(a_small_file_that_was_only_viewed_leaves_nothing) {
    start("hunter2\n");
    press("C-f hunt");
    see("1 of 1");
    quit_by("C-c C-q");
    start_after("", "file");
    sandbox_hang_up();
    assert_prints("find .local -type f", "");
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

TEST(a_key_that_is_pasted_and_erased_again_is_not_stored) {
    start("plain\n");
    write_file("key", BYTES(PEM_HEADER "\nhunter2\n"));
    assert_succeeds(TMUX "load-buffer key;" TMUX "paste-buffer -p");
    see("That is because it has or had a private key");
    press("C-z x C-s");
    see("Saved");
    quit_by("C-q");
    assert_not_stored("hunter2");
}

TEST(a_private_file_that_was_only_viewed_leaves_nothing_when_its_tool_removes_it) {
    static const char *const REMOVALS[] = {"rm work/file", "rm -r work"};
    static const char *const ENDS[] = {"true", "kill -SEGV $(cat pid)"};
    for (size_t i = 0; i < 8; i++) {
        assert_succeeds("mkdir -p work; echo hunter2 >work/file; chmod 600 work/file");
        start_after("", i / 4 ? "--no-history work/file" : "work/file");
        assert_succeeds(REMOVALS[i % 2]);
        assert_succeeds(ENDS[i / 2 % 2]);
        sandbox_hang_up();
        assert_int_equal(run("grep -rqs hunter2 ."), 1);
    }
}

TEST(changes_to_a_private_file_are_kept_only_beside_it_and_while_it_is_there) {
    assert_succeeds(
        "mkdir work; echo hunter2 >work/file; chmod 640 work/file; ln -s work/file link");
    start_after("", "link");
    press("x");
    see("xhunter2");
    sandbox_hang_up();
    assert_prints("grep -rls xhunter2 .; stat -c %a work/file.recovery",
                  "./work/file.recovery\n640\n");
    start_after("", "link");
    press("C-o y");
    see("xhunter2");
    assert_succeeds("rm work/*");
    sandbox_hang_up();
    assert_int_equal(run("grep -rqs hunter2 ."), 1);
}

TEST(a_text_with_no_file_keeps_its_work_but_not_its_history) {
    start_after("", "");
    see("No history is stored until the text has a file");
    press("hunter2 C-x draft");
    see("  1 draft");
    sandbox_hang_up();
    assert_not_stored("hunter2");
    start_after("", "");
    press("C-o");
    see("  1 draft");
    press("hunter2 C-z C-o y");
    see("Discarded");
    quit_by("C-q");
    assert_prints("find .local -type f", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_private_file_leaves_nothing),
        FIXTURE(work_in_shared_memory_never_reaches_the_disk),
        FIXTURE(the_users_list_and_the_option_both_overrule_the_rule),
        FIXTURE(stored_history_of_a_private_file_opens_and_gets_nothing_new),
        FIXTURE(a_text_that_was_private_once_is_stored_no_more),
        FIXTURE(what_is_stored_can_be_listed_and_erased),
        FIXTURE(a_small_file_that_was_only_viewed_leaves_nothing),
        FIXTURE(a_private_file_that_is_overwritten_is_not_stored),
        FIXTURE(a_key_that_is_pasted_and_erased_again_is_not_stored),
        FIXTURE(a_private_file_that_was_only_viewed_leaves_nothing_when_its_tool_removes_it),
        FIXTURE(changes_to_a_private_file_are_kept_only_beside_it_and_while_it_is_there),
        FIXTURE(a_text_with_no_file_keeps_its_work_but_not_its_history),
    };
    return RUN_TESTS(tests);
}
