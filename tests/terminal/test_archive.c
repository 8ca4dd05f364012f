/* What the editor remembers from one run to the next. */
#include "pane.h"
#include "sandbox.h"

#define ENTRIES STATE "/files/*/*"

/* Waits until so many editors have stored unsaved work, one of them this text. */
static void kill_once_stored(const char *editors, const char *typed) {
    char command[256];
    (void)snprintf(command, sizeof command,
                   "grep -qs %s " ENTRIES ".text && echo =$(ls " ENTRIES
                   ".work | grep -vc -- -0-0.work)",
                   typed);
    await_output(command, editors);
    assert_succeeds("kill -KILL $(cat pid)");
    see("Killed");
}

TEST(a_deleted_line_is_found_after_reopening_with_its_date) {
    start("keep\nthe old idea\nend\n");
    press("Down C-x");
    save_and_expect("keep\nend\n");
    quit_by("C-q");
    assert_prints("stat -c %a " STATE " " ENTRIES ".text", "700\n600\n");
    start_after("", "file");
    see_no("[modified]");
    press("C-r idea");
    see("1 of 1");
    see(" the old idea");
    await_output(TMUX "capture-pane -p | grep -E 'version 0, deleted 20..-..-.. ..:..'", "Lost");
    press("C-c C-z");
    save_and_expect("keep\nthe old idea\nend\n");
}

/* The editor of commit 6bd77f0 wrote it, about a file in the root folder that no system has. It had
 * saved once, and was hung up on with unsaved work. */
TEST(an_archive_of_format_1_opens_whole) {
    assert_succeeds("mkdir -p " STATE
                    "; cp \"$ROOT\"/tests/text/manifest/format-1/dynsa_kept* " STATE);
    assert_succeeds("\"$BUILT/dynsa-edit\" --stored; \"$BUILT/dynsa-edit\" --history idea");
    assert_contains(output, "/dynsa-kept.txt (unsaved work)\n/dynsa-kept.txt:20");
    assert_contains(output, ":the old idea\n");
    start_after("", "/dynsa-kept.txt");
    see("Ctrl-O recovers it");
    press("C-r idea");
    see("1 of 1");
    see(" the old idea");
    press("C-c C-o y");
    see("  1 keep");
    see("  2 unsaved end");
    press("C-r C-u keep"); /* what the file held, before it went */
    see("Lost passage: 9 bytes of version 1");
}

/* The editor of commit 91df033 wrote it, about the same file. It had cut a line and saved, typed a
 * word and undone that, and was hung up on with unsaved work. */
TEST(an_archive_of_format_2_opens_whole) {
    assert_succeeds("mkdir -p " STATE
                    "; cp \"$ROOT\"/tests/text/manifest/format-2/editor/* " STATE);
    assert_succeeds("export TZ=UTC; \"$BUILT/dynsa-edit\" --stored;"
                    "\"$BUILT/dynsa-edit\" --history '\\w' -E");
    assert_contains(output, "/dynsa-kept.txt (unsaved work)\n");
    assert_contains(output, "/dynsa-kept.txt:2026-12-29 23:31:the old idea\n");
    assert_contains(output, ":undone \n");
    assert_contains(output, ":caf\u00E9 end\n");
    start_after("", "/dynsa-kept.txt");
    see("Ctrl-O recovers it");
    press("C-o y");
    see("  1 keep");
    see("  2 unsaved caf\u00E9 end");
    assert_prints("find .local -name '*.history*'", "");
}

TEST(a_change_made_elsewhere_is_one_more_version) {
    start("one two\n");
    press("End ' three'");
    save_and_expect("one two three\n");
    quit_by("C-q");
    assert_succeeds("echo one 2 three >file; ln -s file link");
    start_after("", "link");
    see("one 2 three");
    see_no("[modified]");
    press("C-r two");
    see("1 of 1");
    see("|one two three");
    press("C-u 2");
    see("0 of 0");
    press("C-c C-z");
    see("one two three");
    see("[modified]");
}

TEST(a_killed_editor_loses_nothing) {
    start("old");
    press("new");
    kill_once_stored("=1", "new");
    write_file("file", BYTES("theirs"));
    start_after("", "file");
    see("Ctrl-O recovers it");
    see("  1 theirs");
    quit_by("C-q"); /* it is offered until it is saved or discarded */
    start_after("", "file");
    press("C-o y");
    save_and_expect("newold");
    quit_by("C-q");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
}

TEST(a_hang_up_keeps_the_work_in_the_archive) {
    start("old");
    press("new");
    see("newold");
    start_after("", "file");
    press("C-o");
    see("newold");
    press("C-o");
    see("Discard the recovered work");
    press("y");
    see("  1 old");
    quit_by("C-q");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
    assert_succeeds("test ! -e file.recovery");
}

TEST(work_without_a_name_is_recovered_and_follows_its_new_name) {
    start_after("", "");
    press("draft");
    await_output("cat " ENTRIES ".plain", "draft");
    assert_succeeds("kill -KILL $(cat pid)");
    see("Killed");
    start_after("", "");
    press("C-o DC C-s file Enter");
    see("Saved file");
    quit_by("C-q");
    assert_prints("\"$BUILT/dynsa-edit\" --stored | sed 's|.*/||'; find .local -name '*.plain'",
                  "file\n");
    start_after("", "file");
    press("C-r draft");
    see("Lost passage: 5 bytes");
}

TEST(work_that_was_discarded_is_not_offered) {
    start("old");
    press("new");
    quit_by("C-q n");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
    see("  1 old");
}

TEST(recovered_work_that_was_undone_is_still_offered) {
    write_file("file.recovery", BYTES("precious"));
    start("old");
    see("Ctrl-O recovers it");
    press("C-o y C-z x");
    press("C-s");
    see("Saved");
    assert_file("file.recovery", BYTES("precious"));
    press("C-o y");
    save_and_expect("precious");
    assert_succeeds("test ! -e file.recovery");
}

TEST(a_second_editor_is_told_and_both_keep_their_work) {
    start("text");
    press("first");
    assert_succeeds("cp pid first");
    start_another("", "file");
    see("Another editor has this file open");
    press("second");
    kill_once_stored("=2", "second");
    assert_succeeds("cp first pid;" TMUX "last-window");
    kill_once_stored("=2", "first");
    start_after("", "file");
    press("C-o");
    save_and_expect("secondtext");
    press("C-o y");
    save_and_expect("firsttext");
    quit_by("C-q");
    assert_prints("find .local -name '*.text' -o -name '*.work' | wc -l", "1\n");
}

TEST(what_a_second_editor_deletes_and_saves_is_found) {
    start("the first editor's line\n-\nthe second editor's line\n");
    press("C-x");
    start_another("", "file");
    quit_by("Down Down C-x C-s C-q");
    assert_succeeds(TMUX "last-window");
    assert_prints("\"$BUILT/dynsa-edit\" --history 'second line' -c", "1\n");
}

TEST(opening_the_name_of_a_removed_file_offers_it_back) {
    start("precious\n");
    quit_by("x C-s C-q");
    assert_succeeds("rm file");
    start_after("", "file");
    see("A file of this name was removed");
    press("C-o");
    save_and_expect("xprecious\n");
}

TEST(forgetting_erases_and_finding_stores_nothing) {
    assert_succeeds("mkdir sub; echo secret >sub/file; \"$BUILT/dynsa-edit\" --find s sub/file;"
                    "\"$BUILT/dynsa-edit\" --forget sub/file; test ! -e .local");
    start_after("", "sub/file");
    quit_by("x C-s C-q");
    assert_succeeds("grep -rq secret " STATE "; rm -r sub");
    assert_prints("\"$BUILT/dynsa-edit\" --forget sub/file; find .local -type f -size +0", "");
}

TEST(a_state_folder_that_fails_costs_a_message_and_leaves_a_recovery_file) {
    static const struct {
        const char *preparation, *keys;
    } FAULTS[] = {{"XDG_STATE_HOME=/dev/null", ""}, {"ulimit -f 4;", "x C-z"}};
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++) {
        write_file("file", BYTES("old"));
        start_after(FAULTS[i].preparation, "file");
        press(FAULTS[i].keys);
        see("History and unsaved work are not being kept");
        press("a");
        save_and_expect("aold");
        press("b");
        see("abold");
        sandbox_hang_up();
        assert_prints("cat file.recovery; rm file.recovery", "abold");
    }
}

TEST(a_damaged_archive_is_set_aside) {
    start("some words");
    quit_by("x C-z C-q");
    assert_succeeds("sed -i s/words/birds/ " ENTRIES ".text");
    start_after("", "file");
    see("The stored history is damaged");
    press("x");
    save_and_expect("xsome words");
    quit_by("C-q");
    start_after("", "file");
    press("C-z");
    see("  1 some words");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_deleted_line_is_found_after_reopening_with_its_date),
        FIXTURE(an_archive_of_format_1_opens_whole),
        FIXTURE(an_archive_of_format_2_opens_whole),
        FIXTURE(a_change_made_elsewhere_is_one_more_version),
        FIXTURE(a_killed_editor_loses_nothing),
        FIXTURE(a_hang_up_keeps_the_work_in_the_archive),
        FIXTURE(work_without_a_name_is_recovered_and_follows_its_new_name),
        FIXTURE(work_that_was_discarded_is_not_offered),
        FIXTURE(recovered_work_that_was_undone_is_still_offered),
        FIXTURE(a_second_editor_is_told_and_both_keep_their_work),
        FIXTURE(what_a_second_editor_deletes_and_saves_is_found),
        FIXTURE(opening_the_name_of_a_removed_file_offers_it_back),
        FIXTURE(forgetting_erases_and_finding_stores_nothing),
        FIXTURE(a_state_folder_that_fails_costs_a_message_and_leaves_a_recovery_file),
        FIXTURE(a_damaged_archive_is_set_aside),
    };
    return RUN_TESTS(tests);
}
