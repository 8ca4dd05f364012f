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

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(going_to_a_version_is_one_undo_step),
    };
    return RUN_TESTS(tests);
}
