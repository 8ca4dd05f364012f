/* The real editor, in tmux. */
#include "pane.h"

TEST(typing_moving_and_saving_a_new_file) {
    start_after("", "file");
    see("New file");
    press("'one two' Enter three Up End '!' C-Left C-Left DC Home DC BSpace Down Tab");
    see("  1 e two!\n  2         three");
    see("[modified]  2:2");
    save_and_expect("e two!\n\tthree");
    press("C-q");
    see("restored, status 0");
}

TEST(the_cursor_moves_by_cluster_and_wide_characters_take_two_columns) {
    start("e\u0301日本\tx\n0123456789");
    press("Right Right");
    see("1:4");
    await_output(TMUX "display -p '#{cursor_x}.'", "7.");
    see("  1 e\u0301日本   x");
    press("Down '|' Up Left BSpace");
    save_and_expect("日本\tx\n012|3456789");
}

TEST(the_count_follows_the_prompt_typing_and_undo) {
    start("cat Cat\nconcat\ncat");
    press("C-f cat");
    see("1 of 3 (");
    press("Enter");
    see("2:4");
    press("Down Down");
    see("1 of 3");
    press("Up");
    see("3 of 3");
    press("M-i");
    see("4 of 4");
    press("M-w");
    see("Find [any case] [words]: cat");
    see("3 of 3");
    await_output(TMUX "capture-pane -p -e", "\x1B[43mCat");
    press("Escape");
    see_no("Find [");
    press("'CAT '");
    see("4 of 4");
    press("C-z");
    see("3 of 3");
    press("C-f C-u dog");
    see("0 of 0");
}

TEST(the_panel_lists_matches_with_their_lines) {
    assert_succeeds("seq 1000 >file");
    start_after("", "file");
    press("C-l 77 Down");
    see("All matches: 19");
    see("  77   77\n 177 > 177\n 277   277");
    press("Escape");
    see_no("All matches");
    press("C-g 500 Enter PageDown");
    see("520:1");
    press("C-End");
    see("1001:1");
}

TEST(replacing_one_and_all_and_undoing_each) {
    start("a, b, c, d");
    press("C-t , Enter + Enter Down Enter");
    see("a+ b, c+ d");
    press("Escape");
    see_no("With:");
    press("C-z C-z C-t Enter == C-a");
    see("Replaced 3");
    save_and_expect("a== b== c== d");
    press("C-z");
    see("a, b, c, d");
}

TEST(a_typed_word_is_one_step) {
    start("");
    press("'one two three' C-z C-z");
    see("  1 one\n");
    press("C-y");
    save_and_expect("one two ");
}

TEST(history_shows_a_lost_passage_and_brings_it_back) {
    start("keep\nthe old idea\nstays\nanother idea\nend\n");
    press("Down C-x Down C-x C-End C-r idea");
    see("1 of 2");
    see(" another idea");
    press("Enter");
    see("2 of 2");
    see(" the old idea");
    press("Tab");
    save_and_expect("keep\nstays\nend\nthe old idea\n");
    press("C-r C-u another C-g");
    see("  3 another idea");
    save_and_expect("keep\nstays\nanother idea\nend\n");
}

TEST(selecting_pasting_and_the_line_ending) {
    start("one\r\ntwo");
    see("UTF-8 CRLF");
    press("S-Right S-Right C-c C-End Enter C-v C-b Left C-x");
    see("  3 o\n");
    assert_succeeds("printf 'x\\ny z\\021' >clip;" TMUX "load-buffer clip;" TMUX "paste-buffer -p");
    save_and_expect("one\r\ntwo\r\nox\r\ny z\021");
    press("C-z");
    see("[modified]");
    save_and_expect("one\r\ntwo\r\no");
}

TEST(control_codes_are_shown_and_never_sent) {
    write_file("\x1B[2Jname", BYTES("é\x1B]2;title\a\0\xC2\x9B\xFF"));
    start_after("", "*name");
    see("é^[]2;title^G^@<009B><FF>");
    see("^[[2Jname");
    see("UTF-8 is a guess");
}

TEST(a_long_line_scrolls_and_the_screen_follows_a_resize) {
    assert_succeeds("yes 0123456789 | head -n 300000 | tr -d '\\n' >file; printf END >>file");
    start_after("", "file");
    press("End x");
    see("6789ENDx");
    see("indexed");
    assert_succeeds(TMUX "resize-window -x 40 -y 6");
    see("  1<");
    see("6789ENDx\n\n\n file");
    press("C-k");
    see("Files     Ctrl-S");
}

TEST(quitting_asks_first_and_so_does_overwriting_a_changed_file) {
    start("old");
    press("x C-q");
    see("Save changes before quitting?");
    press("Escape");
    see("Not saved");
    write_file("file", BYTES("theirs"));
    see("The file has changed on disk");
    press("C-q y");
    see("Overwrite it?");
    assert_file("file", BYTES("theirs"));
    press("y");
    see("restored, status 0");
    assert_file("file", BYTES("xold"));
}

TEST(a_full_disk_and_a_missing_character_leave_the_text_modified) {
    assert_succeeds("(printf '\\351'; seq 5000) >file; cp file copy");
    start_after("ulimit -f 8;", "--no-history file");
    press("ж C-s");
    see("WINDOWS-1252 cannot hold ж (U+0436). Save as UTF-8?");
    press("y");
    see("Not saved: File too large");
    see("[modified]");
    assert_succeeds("cmp file copy");
}

TEST(a_signal_leaves_a_recovery_file_that_the_next_open_offers) {
    static const char *const SIGNALS[][2] = {{"TERM", "status 143"}, {"HUP", "status 129"}};
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++) {
        write_file("file", BYTES("old"));
        start_after("", "--no-history file");
        press("new");
        see("newold");
        assert_int_equal(run("kill -%s $(cat pid)", SIGNALS[i][0]), 0);
        see("unsaved work is in file.recovery");
        see(SIGNALS[i][1]);
        assert_file("file", BYTES("old"));
        assert_succeeds("test ! -e .local");
        start_after("XDG_STATE_HOME=$HOME/state", "file");
        see("Ctrl-O recovers it");
        press("C-o");
        save_and_expect("newold");
        assert_succeeds("test ! -e file.recovery");
    }
}

TEST(losing_the_terminal_keeps_the_work_too) {
    write_file("file", BYTES("old"));
    start_after("", "--no-history file");
    press("new");
    see("newold");
    sandbox_hang_up();
    assert_file("file.recovery", BYTES("newold"));
}

TEST(a_half_typed_regular_expression_shows_what_is_wrong) {
    start("a=1 bb=22\nc=3");
    press("C-t M-e '(\\w+)=(\\d'");
    see("Replace [regex]: (\\w+)=(\\d");
    see("at character 10: missing closing parenthesis");
    press("'+)'");
    see("1 of 3");
    press("Enter '$3' Enter");
    see("no such group");
    press("BSpace '2:$1' Enter");
    see("1:a bb=22");
    press("C-a");
    see("Replaced 2");
    save_and_expect("1:a 22:bb\n3:c");
}

TEST(empty_matches_are_seen_and_stepped_past) {
    write_file("file", BYTES("a\n\nb"));
    start_after("", "-E file");
    press("C-f '$'");
    see("1 of 3");
    await_output(TMUX "capture-pane -p -e -N", "\x1B[42m ");
    press("Enter Enter");
    see("3 of 3");
    press("Enter");
    see("1 of 3");
    press("C-t '!' Enter Enter Enter Escape");
    see_no("With");
    save_and_expect("a!\n!\nb!");
}

TEST(a_pattern_that_runs_away_is_stopped) {
    assert_succeeds("printf '%0999d!' 0 >file");
    start_after("", "--regex file");
    press("C-f '(0+)+$'");
    see("this pattern takes too long");
    press("BSpace");
    see("1 of 1");
}

/* To count all matches of the first pattern would take many seconds. */
TEST(keys_do_not_wait_for_a_search_of_history) {
    assert_succeeds("seq -f '%0100.0f' 100000 | sed 's/$/ gone\\n\\na\\nb\\nc\\nd\\n/' >file;"
                    "echo '0 the end gone' >>file");
    start_after("", "--no-history --regex file");
    press("C-t ' gone' Enter C-a");
    see("Replaced 100001");
    press("C-r C-u '0{1,90}?\\D\\D|e$'");
    see(" so far...");
    press("Down");
    see("2 of ");
    press("C-u 'the end'");
    see("1 of 1 (");
}

TEST(a_screen_that_is_not_drawn_yet_lacks_nothing) {
    assert_succeeds(TMUX "new-session -d -x 80 -y 24 cat");
    assert_succeeds(TMUX "capture-pane -p");
    assert_false(is_drawn_without(output, "[modified]"));
    assert_false(is_drawn_without("  1 text\n\n\n", "[modified]"));
    assert_false(is_drawn_without("no server running\n", "[modified]"));
    start("text");
    assert_true(is_drawn_without(output, "[modified]"));
    assert_false(is_drawn_without(output, "text"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(typing_moving_and_saving_a_new_file),
        FIXTURE(the_cursor_moves_by_cluster_and_wide_characters_take_two_columns),
        FIXTURE(the_count_follows_the_prompt_typing_and_undo),
        FIXTURE(the_panel_lists_matches_with_their_lines),
        FIXTURE(replacing_one_and_all_and_undoing_each),
        FIXTURE(a_typed_word_is_one_step),
        FIXTURE(history_shows_a_lost_passage_and_brings_it_back),
        FIXTURE(selecting_pasting_and_the_line_ending),
        FIXTURE(control_codes_are_shown_and_never_sent),
        FIXTURE(a_long_line_scrolls_and_the_screen_follows_a_resize),
        FIXTURE(quitting_asks_first_and_so_does_overwriting_a_changed_file),
        FIXTURE(a_full_disk_and_a_missing_character_leave_the_text_modified),
        FIXTURE(a_signal_leaves_a_recovery_file_that_the_next_open_offers),
        FIXTURE(losing_the_terminal_keeps_the_work_too),
        FIXTURE(a_half_typed_regular_expression_shows_what_is_wrong),
        FIXTURE(empty_matches_are_seen_and_stepped_past),
        FIXTURE(a_pattern_that_runs_away_is_stopped),
        FIXTURE(keys_do_not_wait_for_a_search_of_history),
        FIXTURE(a_screen_that_is_not_drawn_yet_lacks_nothing),
    };
    return RUN_TESTS(tests);
}
