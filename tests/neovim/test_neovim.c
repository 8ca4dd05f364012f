/* The plugin, in a real Neovim. */
#include "pane.h"

#define NVIM                                                                     \
    "timeout 120 nvim --headless --clean -n --cmd 'let &rtp .= \",\" . $ROOT . " \
    "\"/editor-demo/neovim\"' "

/* The command that runs a Lua file of this folder in a Neovim with the plugin. */
#define RUN_LUA(name)                                               \
    NVIM "--cmd 'let g:dynsa_library = $BUILT . \"/libdynsa.so\"' " \
         "-c 'lua dofile(vim.env.ROOT .. \"/tests/neovim/" name ".lua\")' 2>/dev/null"

TEST(the_mirror_and_the_count_follow_every_kind_of_edit) {
    assert_prints(RUN_LUA("checks/counting"), "ok\n");
}

TEST(deleted_text_is_offered_previewed_and_restored) {
    assert_prints(RUN_LUA("checks/deleted"), "ok\n");
}

TEST(histories_are_stored_and_secrets_are_not) {
    assert_prints(RUN_LUA("checks/store"), "ok\n");
}

TEST(quickfix_lists_fill_while_they_are_open) {
    assert_prints(RUN_LUA("checks/lists"), "ok\n");
}

TEST(completion_offers_the_most_frequent_words) {
    assert_prints(RUN_LUA("checks/words"), "ok\n");
}

TEST(without_the_library_it_says_how_to_get_it) {
    assert_prints(NVIM "--cmd 'let g:dynsa_library = \"/nowhere.so\"' file -c qall", "");
    assert_succeeds(NVIM "--cmd 'let g:dynsa_library = \"/nowhere.so\"' -c 'DynsaFind x' -c qall");
    assert_contains(output, "Run \"make lib\"");
}

TEST(random_edits_and_patterns_agree_with_searchcount) {
    assert_succeeds(RUN_LUA("play"));
    print_message("%s", output);
    assert_contains(output, "declined\nok\n");
}

/* The tree as it is, with its uncommitted work. */
#define MAKE_ORIGIN                                                                              \
    "mkdir origin; (cd \"$ROOT\"; tar -c Makefile include lib editor-demo tests/*.mk "           \
    "tests/*/*.mk fuzz/*.mk) | tar -x -C origin;"                                                \
    "(cd origin; git init -qb main; git add .; git -c user.name=test -c user.email=test commit " \
    "-qm all);"

TEST(the_documented_lines_install_it) {
    skip_if_quick();
    assert_succeeds(MAKE_ORIGIN "sed -n '/^```sh/,/^```$/p' \"$ROOT/docs/neovim.md\" | sed "
                                "\"/^\\`/d; s|URL|file://$PWD/origin|\" >install;"
                                "CFLAGS=-O0 sh -e install");
    assert_prints(
        "echo 'a cat, a cot' >file; nvim --headless -n -i NONE file -c 'let @/ = \"c.t\"' "
        "-c 'lua io.stdout:write(require(\"dynsa\").status())' -c 'help dynsa' -c qall 2>&1",
        "0 of 2");
}

TEST(cmake_fetches_and_builds_the_library_with_no_inner_name) {
    skip_if_quick();
    write_file("host.c",
               BYTES("#include <dynsa.h>\nint scan, diff, encode;\n"
                     "int main(void) { dynsa_text *text; dynsa_query *query; size_t count = 0;\n"
                     "return dynsa_text_new(0, \"a1 b22\", 6, &text) || dynsa_query_new_regex(0, "
                     "\"[0-9]+\", 6, 0, 0, &query) ||\n"
                     "dynsa_text_count(text, query, 0, DYNSA_END, &count) || count != 2; }\n"));
    assert_succeeds(MAKE_ORIGIN "{ echo 'cmake_minimum_required(VERSION 3.18)'; echo 'project(host "
                                "C)'; echo 'add_executable(host host.c)';"
                                "sed -n '/^```cmake/,/^```$/p' \"$ROOT/docs/embedding.md\" | sed "
                                "\"/^\\`/d; s|URL|file://$PWD/origin|\"; } >CMakeLists.txt;"
                                "cmake -B build; cmake --build build; build/host");
    assert_succeeds("nm -g --defined-only \"$(find build -name libdynsa.a)\" >listed;"
                    "sed -n 's/.* [A-Z] //p' listed | tee names");
    assert_contains(output, "\ndynsa_text_new\n");
    assert_int_equal(run("grep -v '^dynsa_' names"), 1);
}

TEST(the_count_shows_while_a_search_is_typed_and_goes_after_nohlsearch) {
    write_file("file", BYTES("x\ncatcat cot\nCat a/b\n"));
    write_file("init.lua",
               BYTES("vim.opt.runtimepath:append(vim.env.ROOT .. '/editor-demo/neovim')\n"
                     "vim.g.dynsa_library = vim.env.BUILT .. '/libdynsa.so'\n"
                     "vim.o.statusline = \"<%{v:lua.require'dynsa'.status()}>\"\n"));
    assert_succeeds(TMUX "new-session -d -x 80 -y 24 nvim -n -i NONE -u init.lua file");
    see("<>");
    press("/c");
    see("<1 of 3>");
    press("at");
    see("<1 of 2>");
    press("C-g");
    see("<2 of 2>");
    press("C-u '\\(c.t'");
    see("<>");
    press("'\\)\\c/e'");
    see(" of 4>");
    press("C-u '[/]b' Enter");
    see("<1 of 1>");
    press(":noh Enter");
    see("<>");
    press("n");
    see("<1 of 1>");
    press("C-l"); /* which Neovim maps to :nohlsearch */
    see("<>");
    press("'?c'");
    see("<3 of 3>");
    press("Enter");
    see("<3 of 3>");
}

TEST(completion_offers_what_neovim_does_in_each_file_type) {
    assert_succeeds(RUN_LUA("completion"));
    print_message("%s", output);
    assert_contains(output, "completion\nok\n");
}

TEST(a_dynsa_grep_that_is_killed_is_no_success) {
    assert_succeeds("ln -s \"$BUILT/libdynsa.so\" .; printf '#!/bin/sh\\nkill -9 $$' >dynsa-grep; "
                    "chmod +x dynsa-grep;" NVIM
                    "--cmd 'let g:dynsa_library = $HOME . \"/libdynsa.so\"' -c 'lua vim.notify = "
                    "function(said) io.stdout:write(said) vim.cmd(\"qall!\") end' "
                    "-c 'lua require(\"dynsa.programs\").index()'");
    assert_contains(output, "dynsa-grep was ended by signal 9");
}

TEST(the_watcher_ends_with_a_neovim_that_is_killed) {
    assert_succeeds("mkdir tree; cd tree; echo needle >file; nvim --headless --clean -n --cmd 'let "
                    "&rtp .= \",\" . $ROOT . \"/editor-demo/neovim\"' "
                    "--cmd 'let g:dynsa_library = $BUILT . \"/libdynsa.so\" | let g:dynsa_watch = "
                    "1' -c 'DynsaGrep needle' >/dev/null 2>&1 & echo $! >../pid");
    await_output("ls .cache/dynsa", ".socket\n");
    assert_succeeds("kill -9 $(cat pid)");
    await_output("ls .cache/dynsa | grep -c socket", "0\n");
}

TEST(what_git_destroys_is_recorded_and_restored) {
    assert_succeeds("git init -q tree; cd tree; mkdir sub; cd sub; nvim --headless --clean -n "
                    "--cmd 'let &rtp .= \",\" . $ROOT . \"/editor-demo/neovim\"' "
                    "--cmd 'let g:dynsa_library = $BUILT . \"/libdynsa.so\" | let g:dynsa_record = "
                    "1' >/dev/null 2>&1 & echo $! >~/pid");
    assert_succeeds("echo 'def retry_delay(n): pass' >tree/draft.py");
    await_output("grep -rl retry_delay " STATE " | wc -l", "1");
    assert_succeeds("kill -9 $(cat pid)");
    await_output("\"$BUILT/dynsa\" status", "watched ");
    assert_succeeds("git -C tree clean -qfd;" NVIM
                    "--cmd 'let g:dynsa_library = $BUILT . \"/libdynsa.so\"' "
                    "-c 'lua vim.ui.select = function(items, _, chosen) chosen(items[1]) "
                    "vim.g.done = true end' "
                    "-c 'DynsaHistoryAll delay retry' -c 'lua vim.wait(60000, function() return "
                    "vim.g.done end)' -c wqall");
    assert_prints("cat tree/draft.py", "def retry_delay(n): pass\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(the_mirror_and_the_count_follow_every_kind_of_edit),
        FIXTURE(deleted_text_is_offered_previewed_and_restored),
        FIXTURE(histories_are_stored_and_secrets_are_not),
        FIXTURE(quickfix_lists_fill_while_they_are_open),
        FIXTURE(completion_offers_the_most_frequent_words),
        FIXTURE(without_the_library_it_says_how_to_get_it),
        FIXTURE(random_edits_and_patterns_agree_with_searchcount),
        FIXTURE(the_documented_lines_install_it),
        FIXTURE(cmake_fetches_and_builds_the_library_with_no_inner_name),
        FIXTURE(the_count_shows_while_a_search_is_typed_and_goes_after_nohlsearch),
        FIXTURE(completion_offers_what_neovim_does_in_each_file_type),
        FIXTURE(a_dynsa_grep_that_is_killed_is_no_success),
        FIXTURE(the_watcher_ends_with_a_neovim_that_is_killed),
        FIXTURE(what_git_destroys_is_recorded_and_restored),
    };
    return RUN_TESTS(tests);
}
