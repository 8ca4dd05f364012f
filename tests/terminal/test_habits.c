/* What hands that know other editors expect, and what must not be lost on the way. */
#include "pane.h"
#include "sandbox.h"

TEST(a_prompt_offers_its_last_text_and_typing_replaces_it) {
    start("ant bee antbee");
    press("C-f ant C-c C-f");
    see("Find: ant");
    press("bee");
    see("Find: bee");
    press("Home t Left an End BSpace");
    see("Find: antbe\n");
    press("C-Up");
    see("Find: ant\n");
    press("C-c C-Home Right S-Right S-Right C-f");
    see("Find: nt\n");
}

TEST(cut_lines_add_up_and_are_pasted_as_lines) {
    start("one\ntwo\nthree");
    press("C-End C-x Up Right C-v");
    save_and_expect("one\nthree\ntwo\n");
    press("C-Home C-x C-x C-End C-u");
    save_and_expect("two\none\nthree\n");
}

TEST(backspace_takes_one_mark_or_a_whole_emoji) {
    start("น้ำดี\n\U0001F469\u200D\U0001F4BB\nकि");
    press("End BSpace Down End BSpace Down End BSpace");
    save_and_expect("น้ำด\n\nक");
}

TEST(a_line_on_the_command_line_and_replacing_in_a_selection) {
    write_file("file", BYTES("a\nxa\na\naa\n"));
    start_after("", "+2,2 file");
    see("2:2");
    press("S-Down S-Down C-t");
    see("Replace in selection");
    press("a Enter b C-a");
    save_and_expect("a\nxb\nb\nba\n");
}

TEST(indenting_brackets_and_the_keys_of_nano) {
    start("f(a,\nb)\nc");
    press("S-Down S-Down Tab Tab BTab C-Home Right Right 'C-]' C-d C-e x");
    save_and_expect("\tf(a,\n\tbx\nc");
}

TEST(quitting_asks_if_the_text_is_the_only_copy) {
    start("only");
    assert_succeeds("touch file");
    press("C-q");
    see("restored, status 0");
    start("only");
    assert_succeeds("rm file");
    press("C-q");
    see("The file was removed. Save this text");
    press("y y");
    see("restored, status 0");
    assert_file("file", BYTES("only"));
}

TEST(a_changed_file_is_reloaded_as_one_step) {
    start("one two");
    write_file("file", BYTES("1 two 3"));
    see("F5 reloads it");
    press("F5");
    see("  1 1 two 3");
    see_no("[modified]");
    press("C-z");
    save_and_expect("one two");
}

TEST(a_guess_is_asked_about_once_a_letter_depends_on_it) {
    start("caf\xE9");
    press("x");
    save_and_expect("xcaf\xE9");
    press("é C-s");
    see(" is a guess (see --encoding)");
    press("y");
    save_and_expect("x\xE9"
                    "caf\xE9");
}

TEST(every_fatal_signal_leaves_the_work) {
    static const char *const SIGNALS[] = {"SEGV", "ABRT", "USR1", "XCPU"};
    for (size_t i = 0; i < 2 * COUNT_OF(SIGNALS); i++) {
        const char *arguments = i % 2 ? "file" : "--no-history file";
        sandbox_hang_up();
        write_file("file", BYTES("old"));
        start_after("ulimit -c 0;", arguments);
        press("new");
        see("newold");
        assert_int_equal(run("kill -%s $(cat pid)", SIGNALS[i / 2]), 0);
        see("restored, status");
        start_after("", arguments);
        press("C-o");
        save_and_expect("newold");
        press("C-o");
        see("There is no unsaved work");
    }
}

TEST(the_index_leaves_room_for_a_save) {
    assert_succeeds("seq 3300000 >file");
    start_after("ulimit -v 300000;", "file");
    press("x");
    see("[modified]");
    see_no("indexing");
    press("C-s");
    see("Saved file");
    assert_succeeds("(printf x; seq 3300000) | cmp - file");
}

TEST(a_menu_completes_the_word_before_the_cursor) {
    start("Wind window window winter été\r\n");
    press("C-End C-Space");
    see("No word before the cursor");
    press("wi C-Space");
    see(" window       2");
    see(" Wind         1");
    press("nt");
    see("Enter Insert");
    press("Enter Space wi C-Space Down Tab Space é C-Space Enter Space Wi C-Space Up Enter C-z");
    press("C-End x C-Space");
    see("No completions");
    save_and_expect("Wind window window winter été\r\nwinter winter été Wix");
}

TEST(a_guess_from_much_text_is_asked_about_too) {
    assert_succeeds("yes 'A fiúk és a lányok tegnap délután a könyvtárban olvastak, később "
                    "sétáltak.' | head -n 50 | iconv -t CP1250 >file; cp file before");
    start_after("", "file");
    see(" is a guess. --encoding chooses another");
    press("Miloš C-s");
    see("Save new letters in it?");
    press("n");
    see("Not saved");
    assert_same_files("file", "before");
}

TEST(a_guess_is_told_beside_other_messages_and_after_a_reload) {
    write_file("file.recovery", BYTES("work"));
    start("caf\xE9");
    see("Ctrl-O recovers it");
    see(" is a guess. --encoding chooses another");
    press("F5");
    see("Reloaded");
    see(" is a guess");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_prompt_offers_its_last_text_and_typing_replaces_it),
        FIXTURE(cut_lines_add_up_and_are_pasted_as_lines),
        FIXTURE(backspace_takes_one_mark_or_a_whole_emoji),
        FIXTURE(a_line_on_the_command_line_and_replacing_in_a_selection),
        FIXTURE(indenting_brackets_and_the_keys_of_nano),
        FIXTURE(quitting_asks_if_the_text_is_the_only_copy),
        FIXTURE(a_changed_file_is_reloaded_as_one_step),
        FIXTURE(a_guess_is_asked_about_once_a_letter_depends_on_it),
        FIXTURE(every_fatal_signal_leaves_the_work),
        FIXTURE(the_index_leaves_room_for_a_save),
        FIXTURE(a_menu_completes_the_word_before_the_cursor),
        FIXTURE(a_guess_from_much_text_is_asked_about_too),
        FIXTURE(a_guess_is_told_beside_other_messages_and_after_a_reload),
    };
    return RUN_TESTS(tests);
}
