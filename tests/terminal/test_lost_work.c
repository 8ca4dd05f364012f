/* Ways in which a user could lose work without a word. */
#include "pane.h"

TEST(going_to_a_version_is_one_undo_step) {
    start("the line\nrest\n");
    press("C-x typed C-r line");
    see("1 of 1");
    press("C-g");
    see("  1 the line");
    press("C-q");
    see("Save changes before quitting?");
    press("C-c C-z");
    save_and_expect("typedrest\n");
}

TEST(recovering_over_a_change_made_since_asks_first) {
    static const char *const ENDS[][2] = {{"", "HUP"}, {"", "SEGV"}, {"DYNSA_NO_HISTORY=1", "HUP"}};
    for (size_t i = 0; i < COUNT_OF(ENDS); i++) {
        assert_succeeds("rm -rf .local; printf old >file");
        start_after(ENDS[i][0], "file");
        press("new");
        see("newold");
        assert_int_equal(run("kill -%s $(cat pid)", ENDS[i][1]), 0);
        see("restored, status");
        write_file("file", BYTES("theirs"));
        start_after(ENDS[i][0], "file");
        quit_by("C-q");
        start_after(ENDS[i][0], "file");
        see("the file has changed since");
        press("C-o");
        see("Recover it in place of that change?");
        press("n");
        see("  1 theirs");
        press("C-o y");
        save_and_expect("newold");
        press("C-r theirs");
        see("1 of 1");
    }
}

TEST(undo_asks_before_it_goes_into_an_earlier_file_of_that_name) {
    static const char *const NEW_FILES[] = {"rm file", "rm file; printf other >file"};
    for (size_t i = 0; i < COUNT_OF(NEW_FILES); i++) {
        assert_succeeds("rm -rf .local");
        start("old");
        press("x");
        save_and_expect("xold");
        quit_by("C-q");
        assert_succeeds(NEW_FILES[i]);
        start_after("", "file");
        quit_by("new C-s C-q");
        start_after("", "file");
        press("C-z C-z");
        see("another file had this name");
        press("C-z n");
        see("Nothing done");
        see_no("xold");
        press("C-z y");
        see("  1 xold");
    }
}

TEST(an_outside_change_that_a_save_overwrites_is_a_version) {
    start("old");
    press("new");
    write_file("file", BYTES("theirs"));
    press("C-s");
    see("Overwrite it?");
    press("y");
    see("Saved file");
    assert_succeeds("kill -KILL $(cat pid)");
    start_after("", "file");
    press("C-r theirs C-g");
    save_and_expect("theirs");
}

TEST(a_file_that_save_as_overwrites_keeps_its_history) {
    start("early idea\nlate idea\n");
    press("C-x");
    save_and_expect("late idea\n");
    quit_by("C-q");
    assert_succeeds("printf 'own idea\\nstays\\n' >other; echo unseen idea >fresh");
    start_after("", "other");
    press("C-x C-f stays C-c C-w fresh Enter y");
    see("Saved fresh");
    press("C-w file Enter y");
    see("Saved file");
    press("C-z");
    see("  1 own idea");
    press("C-y");
    see_no("[modified]");
    quit_by("C-q");
    assert_file("file", BYTES("stays\n"));
    static const char *const LOST[][2] = {
        {"file", "early"}, {"file", "late"}, {"file", "own"}, {"fresh", "unseen"}};
    for (size_t i = 0; i < COUNT_OF(LOST); i++) {
        start_after("", LOST[i][0]);
        press("C-r");
        press(LOST[i][1]);
        see("1 of 1");
    }
}

TEST(history_and_unsaved_work_follow_a_renamed_file) {
    static const char *const MOVES[] = {"mv file moved", "mv file moved; echo new >file",
                                        "cp -p file moved; rm file", /* as between file systems */
                                        "mv file moved; touch moved",
                                        "mv file taken; mv taken moved"};
    for (size_t i = 0; i < COUNT_OF(MOVES); i++) {
        assert_succeeds("rm -rf .local moved");
        leave_history_and_unsaved_work();
        assert_succeeds(MOVES[i]);
        start_after("", "moved");
        see("Unsaved work was kept when");
        press("C-r idea");
        see("1 of 1");
        quit_by("C-c C-o C-s C-q");
        assert_file("moved", BYTES("draftkeep\n"));
        assert_prints("\"$BUILT/dynsa-edit\" --stored | wc -l", i == 1 ? "2\n" : "1\n");
    }
}

TEST(a_rename_over_a_file_keeps_both_histories_and_a_copy_takes_none) {
    assert_succeeds("echo one idea >one; echo two idea >two");
    start_after("", "one");
    quit_by("C-x a C-s C-q");
    start_after("", "two");
    quit_by("C-x b C-s C-q");
    assert_succeeds("cp -p one copy; ln one link");
    start_after("", "copy");
    press("C-r idea");
    see("0 of 0");
    start_after("", "link");
    press("C-r idea");
    see("0 of 0");
    assert_succeeds("mv one two");
    start_after("", "two");
    press("C-r idea");
    see("1 of 2");
}

TEST(history_follows_also_after_a_new_file_of_the_old_name_was_edited) {
    leave_history_and_unsaved_work();
    assert_succeeds("mv file moved");
    start_after("", "file");
    press("new C-s later");
    see("newlater");
    start_after("", "moved");
    press("C-o");
    see("  1 draftkeep");
    press("C-z C-z");
    see("  1 old idea");
}

TEST(work_follows_a_file_that_was_saved_as_the_earlier_one_of_its_name) {
    start("old");
    quit_by("x C-s C-q");
    assert_succeeds("rm file; printf other >file");
    start_after("", "file");
    press("C-z y C-s draft");
    see("draft");
    sandbox_hang_up();
    assert_succeeds("mv file moved");
    start_after("", "moved");
    press("C-o");
    see("draft");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(going_to_a_version_is_one_undo_step),
        FIXTURE(recovering_over_a_change_made_since_asks_first),
        FIXTURE(undo_asks_before_it_goes_into_an_earlier_file_of_that_name),
        FIXTURE(an_outside_change_that_a_save_overwrites_is_a_version),
        FIXTURE(a_file_that_save_as_overwrites_keeps_its_history),
        FIXTURE(history_and_unsaved_work_follow_a_renamed_file),
        FIXTURE(a_rename_over_a_file_keeps_both_histories_and_a_copy_takes_none),
        FIXTURE(history_follows_also_after_a_new_file_of_the_old_name_was_edited),
        FIXTURE(work_follows_a_file_that_was_saved_as_the_earlier_one_of_its_name),
    };
    return RUN_TESTS(tests);
}
