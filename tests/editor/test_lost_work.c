/* Ways in which a user could lose work without a word. */
#include "editor/pane.h"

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

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(going_to_a_version_is_one_undo_step),
        FIXTURE(recovering_over_a_change_made_since_asks_first),
        FIXTURE(undo_asks_before_it_goes_into_an_earlier_file_of_that_name),
    };
    return RUN_TESTS(tests);
}
