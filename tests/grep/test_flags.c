/* dynsa-grep under the name rg. The comparisons need RIPGREP to name version 15 of the real one. */
#include "grep/comparing.h"

#include <signal.h>
#include <unistd.h>

/* Its PATH has the programs that -z needs, and no rg. */
#define AS_RG "PATH=\"$HOME/tools\" \"$HOME/bin/rg\" "

static void link_as_rg(void) {
    assert_succeeds("mkdir -p ~/bin ~/tools; ln -s \"$BUILT/dynsa-grep\" ~/bin/rg; ln -s "
                    "\"$(command -v gzip)\" ~/tools");
}

static void enter_tree_as_rg(void) {
    if (!getenv("RIPGREP"))
        skip();
    enter_tree();
    link_as_rg();
    ours = AS_RG;
    theirs = "\"$RIPGREP\"";
}

static void compare_command_lines(void) {
    assert_succeeds("grep '^[^#]' \"$ROOT/tests/grep/command-lines\"");
    char *lines = strdup(output);
    char *rest = NULL;
    size_t count = 0;
    for (const char *line = strtok_r(lines, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest), count++)
        compare_in("sh -c \"sh", "", line);
    free(lines);
    assert_true(count > 150);
    assert_int_equal(differences, 0);
}

TEST(it_prints_what_ripgrep_prints) {
    enter_tree_as_rg();
    compare_command_lines();
}

TEST(so_it_does_with_an_index) {
    enter_tree_as_rg();
    index_until_trusted();
    compare_command_lines();
}

TEST(so_it_does_with_a_watcher) {
    enter_tree_as_rg();
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    compare_command_lines();
    stop_watcher(watcher, SIGTERM);
}

TEST(it_reads_the_settings_that_ripgrep_reads) {
    enter_tree_as_rg();
    assert_succeeds("printf '# comment\\n\\n  --max-count\\n1\\n--glob=*.c\\r\\n' >../config;"
                    "printf '[core]\\n\\texcludesFile = %s/more-ignored\\n' ~ >../git-config");
    assert_int_equal(setenv("RIPGREP_CONFIG_PATH", "../config", 1) ||
                         setenv("GIT_CONFIG_GLOBAL", "../git-config", 1),
                     0);
    compare("foo");
    compare("-m2 foo");
    compare("--no-config foo");
    assert_int_equal(unsetenv("RIPGREP_CONFIG_PATH") || unsetenv("GIT_CONFIG_GLOBAL"), 0);
}

TEST(each_type_has_the_globs_that_it_has_in_ripgrep) {
    enter_tree_as_rg();
    assert_prints("\"$RIPGREP\" --type-list >../types;" GREP
                  "--type-list | grep -vxFf ../types | wc -l",
                  "0\n");
    assert_succeeds(GREP "--type-list | grep -x 'rust: \\*.rs'");
}

TEST(each_flag_that_ripgrep_has_too_is_in_a_comparison) {
    enter_tree_as_rg();
    assert_prints(
        "\"$RIPGREP\" -h >../help;" GREP
        "--help | sed -n 's/^  \\(...\\) \\(--[a-z0-9-]*\\).*/\\2 \\1/p' | tr -d , |"
        "while read -r long short; do grep -qE -e \" $long[ =]\" ../help || continue;"
        "grep -hv -e --debug \"$ROOT/tests/grep/command-lines\" \"$ROOT/tests/grep/test_grep.c\" |"
        "grep -qE -e \"$long|[ \\\"]${short:-$long}|^${short:-$long}\" || echo $long; done",
        "--type-list\n--debug\n--generate\n--help\n--version\n");
}

TEST(what_it_lacks_goes_to_the_real_ripgrep) {
    link_as_rg();
    assert_succeeds("mkdir real copy; cp \"$BUILT/dynsa-grep\" copy/rg; printf '#!/bin/sh\\necho "
                    "real \"$@\"' >real/rg; chmod +x real/rg");
    assert_prints("PATH=~/bin:~/copy:real:~/real; rg --pre cat x; rg -t rare x; rg '\\p{age=3.0}'",
                  "real --pre cat x\nreal -t rare x\nreal \\p{age=3.0}\n");
    assert_prints("PATH=~/bin:~/copy:real; rg --pre cat x || echo $?",
                  "dynsa-grep: unknown option --pre; try --help\n2\n");
    assert_prints("PATH=~/real;" GREP "--pre cat x || echo $?",
                  "dynsa-grep: unknown option --pre; try --help\n2\n");
}

TEST(the_completions_come_from_the_table) {
    assert_prints(
        GREP "--generate complete-bash >completions; bash -c '. ./completions;"
             "_dynsa_grep _ --no-req _; echo $COMPREPLY; _dynsa_grep _ ru -t; echo ${COMPREPLY[*]};"
             "_dynsa_grep _ mod --sort; echo $COMPREPLY'",
        "--no-require-git\nruby rust\nmodified\n");
    assert_succeeds("for shell in zsh fish; do " GREP
                    "--generate complete-$shell | grep -q max-columns-preview; done");
    assert_int_equal(run(GREP "--generate other"), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(it_prints_what_ripgrep_prints),
        FIXTURE(so_it_does_with_an_index),
        FIXTURE(so_it_does_with_a_watcher),
        FIXTURE(it_reads_the_settings_that_ripgrep_reads),
        FIXTURE(each_type_has_the_globs_that_it_has_in_ripgrep),
        FIXTURE(each_flag_that_ripgrep_has_too_is_in_a_comparison),
        FIXTURE(what_it_lacks_goes_to_the_real_ripgrep),
        FIXTURE(the_completions_come_from_the_table),
    };
    return RUN_TESTS(tests);
}
