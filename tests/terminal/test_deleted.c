/* Searching all that was ever deleted, from any file. */
#include "pane.h"

#define HISTORY "\"$BUILT/dynsa-edit\" --history "
#define SHORTENED " | sed \"s|^$PWD/||; s|:20..-..-.. ..:..:|:|\""

static void cut_first_line(const char *path) {
    start_after("", path);
    quit_by("C-x C-s C-q");
}

/* The newest deletion is from "one", and the oldest too. */
static void make_histories(void) {
    assert_succeeds("mkdir sub; printf 'first idea\\nthird Idea\\nstays\\n' >one;"
                    "printf 'second \\033idea\\r\\nlast idea\\r\\nmore\\r\\n' >sub/two");
    cut_first_line("one");
    cut_first_line("sub/two");
    start_after("", "one");
    quit_by("Down x Up Home C-x C-s C-q");
}

TEST(the_command_prints_passages_of_all_files_newest_first) {
    assert_int_equal(run(HISTORY "idea"), 1);
    make_histories();
    assert_prints(HISTORY "idea -i" SHORTENED,
                  "one:third Idea\nsub/two:second ^[idea\none:first idea\n");
    assert_prints(HISTORY "'\\w+d\\b' -Ec", "2\n");
    assert_prints(HISTORY "idea sub/" SHORTENED, "sub/two:second ^[idea\n");
    assert_prints(HISTORY "'' ./one" SHORTENED, "one:third Idea\none:first idea\n");
    assert_int_equal(run(HISTORY "idea su"), 1);
    assert_int_equal(run(HISTORY "stays"), 1);
    assert_int_equal(run(HISTORY "'(' -E"), 2);
    assert_contains(output, "bad pattern");
    assert_succeeds("rm -r sub");
    assert_prints(HISTORY "last sub/two" SHORTENED, "sub/two:last idea\nsub/two:more\n");
    assert_succeeds("echo junk >" STATE "/junk.1.history");
    assert_int_equal(run(HISTORY "first"), 2);
    assert_contains(output, "first idea");
    assert_contains(output, "could not be read");
}

TEST(of_a_long_passage_only_the_lines_with_matches_are_printed) {
    assert_succeeds("seq 5000 >file");
    start_after("", "file");
    quit_by("C-a DC C-s C-q");
    assert_prints(HISTORY "'^4?99+$' -E" SHORTENED, "file:99\nfile:499\nfile:999\nfile:4999\n");
    assert_prints(HISTORY "1 | wc -l", "2084\n");
}

TEST(the_prompt_browses_and_widens_to_all_files) {
    make_histories();
    start_after("", "one");
    press("C-r");
    see("1 of 2");
    see(" third Idea");
    press("Enter");
    see(" first idea");
    press("C-a");
    see("Find in history [all files]");
    see("1 of 3");
    press("Up");
    see("3 of 3");
    see(" first idea");
    press("Up");
    see("2 of 3");
    see("/sub/two");
    press("sec");
    see("1 of 1");
    press("C-g");
    see("That is a version of another file");
    press("Tab C-s");
    see("Saved one");
    assert_file("one", BYTES("second \033idea\nxstays\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(the_command_prints_passages_of_all_files_newest_first),
        FIXTURE(of_a_long_passage_only_the_lines_with_matches_are_printed),
        FIXTURE(the_prompt_browses_and_widens_to_all_files),
    };
    return RUN_TESTS(tests);
}
