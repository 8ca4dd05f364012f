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
    assert_succeeds("mkdir sub; printf 'the first idea\\nthe third Idea\\nstays\\n' >one;"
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
                  "one:the third Idea\nsub/two:second ^[idea\none:the first idea\n");
    assert_prints(HISTORY "'idea  first' --line-number" SHORTENED, "one:1:the first idea\n");
    assert_prints(HISTORY "'\\w+d\\b' -Ec", "2\n");
    assert_prints(HISTORY "idea sub/" SHORTENED, "sub/two:second ^[idea\n");
    assert_prints(HISTORY "'' ./one" SHORTENED, "one:the third Idea\none:the first idea\n");
    assert_int_equal(run(HISTORY "idea su"), 1);
    assert_int_equal(run(HISTORY "stays"), 1);
    assert_int_equal(run(HISTORY "'(' -E"), 2);
    assert_contains(output, "bad pattern");
    assert_succeeds("rm -r sub");
    assert_prints(HISTORY "last sub/two" SHORTENED,
                  "sub/two:second ^[idea\nsub/two:last idea\nsub/two:more\n");
    assert_succeeds("for own in $(grep -l last " STATE "/files/*/*.text); do echo junk >$own; done;"
                    "rm " STATE "/*.catalog");
    assert_int_equal(run(HISTORY "first"), 2);
    assert_contains(output, "first idea");
    assert_contains(output, "could not be read");
}

TEST(a_long_passage_is_printed_whole) {
    assert_succeeds("seq 5000 >file");
    start_after("", "file");
    quit_by("C-s x BSpace C-s C-q");
    assert_succeeds("rm file");
    assert_prints(HISTORY "'' | wc -l", "5000\n");
    assert_prints(HISTORY "'^4?99+$' -Ec", "1\n");
}

TEST(a_passage_is_previewed_and_restored_where_it_was) {
    assert_succeeds(
        "{ seq 100; printf '\\ndef total(items):\\n    net = Decimal(0)\\n    return net\\n\\n';"
        "seq 200 300; } >file; { echo top; cat file; } >expected");
    start_after("", "file");
    press("C-g 102 Enter C-x C-x C-x C-Home top Enter C-r 'net total'");
    see("1 of 1");
    see("  102  net = Decimal(0)");
    see("   100 100");
    see("   102|def total(items):");
    see("   106 200");
    press("C-l PPage PPage PPage PPage PPage PPage");
    see("     1 1");
    press("x Escape");
    see("  102  net = Decimal(0)");
    press("C-y");
    see("Restored.");
    press("C-s");
    see("Saved file");
    assert_succeeds("cmp file expected");
    press("C-z C-r C-u Decimal C-x C-End C-v C-s");
    see("Saved file");
    assert_succeeds("head -1 file; test $(grep -c total file) = 1; tail -3 file | grep -q total");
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
    press("C-r C-a C-u second");
    see("1 of 1 (");
    press("C-y");
    see("Restored and saved in");
    assert_file("sub/two", BYTES("second \033idea\r\nlast idea\r\nmore\r\n"));
}

TEST(a_misspelt_name_is_found_in_the_text_and_in_history) {
    write_file("file", BYTES("char *receive_buffer;\nthe receive_buffers\n"));
    start_after("", "file");
    press("C-f recieve_buffer");
    see("0 of 0");
    press("M-z");
    see("[typos]");
    see("1 of 2");
    press("M-z Escape");
    see("^K Help");
    press("C-Home C-x C-r C-u recieve_buffer");
    see("[near matches]");
    see("1 of 1");
    press("C-y");
    see("Restored.");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(the_command_prints_passages_of_all_files_newest_first),
        FIXTURE(a_long_passage_is_printed_whole),
        FIXTURE(a_passage_is_previewed_and_restored_where_it_was),
        FIXTURE(the_prompt_browses_and_widens_to_all_files),
        FIXTURE(a_misspelt_name_is_found_in_the_text_and_in_history),
    };
    return RUN_TESTS(tests);
}
