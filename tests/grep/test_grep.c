/* dynsa-grep against the real ripgrep. */
#include "sandbox.h"

#include <unistd.h>

#define GREP "\"$BUILT/dynsa-grep\" "
#define INDEXES "\"$HOME\"/.cache/dynsa/*.index"

static const char *const SEARCHES[] = {"foo",
                                       "-n foo",
                                       "-N -H foo",
                                       "-i FOO",
                                       "-S foo",
                                       "-S Foo",
                                       "-S '\\Wfoo'",
                                       "-i -s foo",
                                       "-w foo",
                                       "-wi -o foo",
                                       "-F 'foo, f'",
                                       "-F -i -e '[1]' -e FOO,",
                                       "-e bar -e '^plain'",
                                       "-e -dash",
                                       "-c foo",
                                       "--count-matches foo",
                                       "-c -o foo",
                                       "-l foo",
                                       "-l -0 foo",
                                       "-c -0 foo",
                                       "-0 -n foo",
                                       "-o 'fo+'",
                                       "-on --column 'fo+'",
                                       "-q foo",
                                       "-q absent",
                                       "absent",
                                       "-m1 foo",
                                       "-m2 -c foo",
                                       "-m0 foo",
                                       "-m3 --count-matches foo",
                                       "-A1 foo",
                                       "-n -B2 bar",
                                       "-nC1 foo",
                                       "-C2 -A1 -n bar",
                                       "-nA9 -m1 bar",
                                       "-n -m3 -A1 foo",
                                       "-o -C1 bar",
                                       "--column foo",
                                       "--column -N -C1 bar",
                                       "--vimgrep foo",
                                       "--vimgrep -o 'o+'",
                                       "--vimgrep -A1 bar",
                                       "--color always -n foo",
                                       "--color=always -c foo",
                                       "--color=always -l foo",
                                       "--color=always --column -o foo",
                                       "--color=always --vimgrep foo",
                                       "--heading -n -C1 bar",
                                       "--heading -0 bar",
                                       "-n '^$'",
                                       "-c ''",
                                       "-c '^'",
                                       "--count-matches 'o*' crlf.txt unended.txt",
                                       "-n 'foo$'",
                                       "-n 'foo.$'",
                                       "-n 'foo\\s'",
                                       "-c '[^a-z]$'",
                                       "-n '\\bcaf\\w'",
                                       "-i ωMEGA",
                                       "-n rare_needle",
                                       "-n -C2 'rare_\\w+'",
                                       "-n '^2999\\d$'",
                                       "-c 1",
                                       "-o 'bad . foo'",
                                       "-U -n 'foo\\nfoo'",
                                       "-U -c 'plain\\nplain'",
                                       "-U -n -C1 'bar\\s+plain'",
                                       "-U -o -n 'line\\np'",
                                       "-U --vimgrep 'o\\nf'",
                                       "-U --color=always 'ne\\npl'",
                                       "-U -c foo",
                                       "-l --hidden -g '!.git' foo",
                                       "-l --no-ignore foo",
                                       "-l -g '*.c' foo",
                                       "-l -g '!*.c' foo",
                                       "-l -g '*.{log,h}' -g '!docs' foo",
                                       "-l -g 'src/**' foo",
                                       "-l -g '/a.c' foo",
                                       "-l -g '**/er/*' foo .",
                                       "foo a.c",
                                       "-n foo a.c b.h",
                                       "-C1 bar b.h src a.c",
                                       "-l foo vendor/ ./src",
                                       "-l foo build .hidden",
                                       "-c foo link.c linked",
                                       "-l foo \"$PWD/docs\"",
                                       "foo binary.dat",
                                       "-H foo binary.dat",
                                       "-c foo binary.dat",
                                       "foo little.txt",
                                       "foo missing a.c",
                                       "-q foo missing a.c",
                                       "'('",
                                       "'a\\nb'",
                                       "--bogus foo",
                                       "--hid foo",
                                       "-m x foo",
                                       "-g '[' foo",
                                       "-g nothing foo",
                                       "foo empty",
                                       "-n foo <a.c",
                                       "-H -C1 bar - <a.c",
                                       "foo <little.txt",
                                       "-c foo <unended.txt",
                                       "foo <binary.dat",
                                       "-n -B3 -A2 'rare|^3000.' <long.txt",
                                       "-n ^foo <bom.txt"};

static size_t differences;

/* `around` is a format that runs a command. */
static void compare_in(const char *around, const char *options, const char *search) {
    char commands[2][1024];
    char line[512];
    for (size_t i = 0; i < 2; i++) {
        (void)snprintf(line, sizeof line, "%s%s %s", i ? "rg --sort path " : GREP, i ? "" : options,
                       search);
        write_file(i ? "../theirs.sh" : "../ours.sh", line, strlen(line));
        (void)snprintf(commands[i], sizeof commands[i], "%s ../%s.sh\"", around,
                       i ? "theirs" : "ours");
    }
    if (run("{ %s; echo $?; } >../ours 2>../errors; { %s; echo $?; } >../theirs 2>/dev/null;"
            "diff -a ../theirs ../ours >../diff || { head -n 8 ../diff ../errors; false; }",
            commands[0], commands[1]) == 0)
        return;
    print_error("%s %s:\n%s\n", options, search, output);
    differences++;
}

static void compare_all(const char *options) {
    for (size_t i = 0; i < COUNT_OF(SEARCHES); i++)
        compare_in("sh -c \"sh", options, SEARCHES[i]);
    assert_int_equal(differences, 0);
}

static void compare(const char *search) {
    compare_in("sh -c \"sh", "", search);
    assert_int_equal(differences, 0);
}

static void enter_tree(void) {
    differences = 0;
    assert_succeeds("\"$ROOT/tests/grep/make-tree\"");
    assert_int_equal(chdir("tree"), 0);
}

/* Until then its files are too new to be trusted, and are read again. */
static void index_until_trusted(void) {
    assert_succeeds(GREP "--index; until before=$(stat -c %s " INDEXES ");" GREP
                         "-q foo || :; [ $before = $(stat -c %s " INDEXES ") ]; do :; done");
}

TEST(it_prints_what_ripgrep_prints_and_stores_nothing) {
    enter_tree();
    compare_all("");
    assert_succeeds("test ! -e ../.cache");
}

TEST(so_it_does_with_an_index) {
    enter_tree();
    assert_succeeds("find . | sort >../before");
    index_until_trusted();
    assert_succeeds("find . | sort | cmp - ../before");
    compare_all("");
    compare_all("--no-refresh");
    assert_int_equal(chdir("docs"), 0);
    compare("-n foo");
    compare("-l foo ../src ../b.h");
}

TEST(so_it_does_on_a_terminal) {
    static const char *const SHOWN[] = {"foo",
                                        "-C1 bar",
                                        "-c foo",
                                        "-l foo",
                                        "-N foo a.c",
                                        "--vimgrep foo",
                                        "-o --column foo",
                                        "--color never foo",
                                        "--no-heading foo"};
    enter_tree();
    assert_succeeds("rm cr.txt crlf.txt invalid.txt low* not*");
    for (size_t i = 0; i < COUNT_OF(SHOWN); i++)
        compare_in("TERM=xterm script -qe /dev/null -c \"sh", "", SHOWN[i]);
    assert_int_equal(differences, 0);
}

TEST(a_terminal_gets_no_control_code_from_a_file) {
    write_file("\x1B[2Jname", BYTES("foo \x1B]2;title\a\xC2\x9B\r\n"));
    assert_prints("script -qe /dev/null -c '" GREP "--color never foo; " GREP "x gone\a; true'",
                  "^[[2Jname\r\n1:foo ^[]2;title^G<009B>\r\n"
                  "dynsa-grep: gone^G: No such file or directory\r\n");
}

TEST(the_index_answers_and_takes_in_every_change) {
    enter_tree();
    index_until_trusted();
    assert_succeeds(
        "cp -p long.txt ../long.txt; sed s/rare_needle/RARE_NEEDLE/ ../long.txt >long.txt;"
        "touch -r ../long.txt long.txt; mv src moved; rm b.h; echo foo >new.txt;"
        "echo a.c >>.gitignore; printf 'foo\\0' >cr.txt; echo foo >binary.dat");
    assert_prints(GREP "--no-refresh rare_needle", "long.txt:rare_needle foo\n");
    compare("-n -i 'foo|rare_needle'");
    assert_prints(GREP "--no-refresh -i rare_needle", "long.txt:RARE_NEEDLE foo\n");
    compare_in("sh -c \"sh", "--no-refresh", "-n foo");
    assert_int_equal(differences, 0);
}

TEST(a_change_within_a_tick_of_the_last_look_is_seen) {
    assert_succeeds("mkdir tree; cd tree; echo 10 >file;" GREP "--index;"
                    "for n in $(seq 11 60); do echo $n >file;" GREP "-q $n; done");
}

TEST(indexes_are_listed_and_removed) {
    assert_succeeds("mkdir -p a/b; echo x >a/b/file;" GREP "--index a a/b; rm -r a/b");
    assert_prints(GREP "--list-indexes | sed \"s|.*$HOME||\" | sort", "/a\n/a/b\n");
    assert_prints(GREP "--remove-index a a/b/; ls .cache/dynsa", "");
    assert_int_equal(run(GREP "--remove-index a"), 2);
    assert_int_equal(run(GREP "--index missing"), 2);
    assert_int_equal(run("XDG_CACHE_HOME=/dev/null " GREP "--index a"), 2);
}

TEST(a_damaged_cache_costs_only_time) {
    static const char *const DAMAGE[] = {"sed -i s/rare_needle/rare_noodle/",
                                         "sed -i s/^29999$/29998/", "truncate -s 100000",
                                         "truncate -s 0"};
    enter_tree();
    for (size_t i = 0; i < 2 * COUNT_OF(DAMAGE); i++) {
        index_until_trusted();
        assert_int_equal(run("LC_ALL=C %s " INDEXES, DAMAGE[i / 2]), 0);
        if (i % 2)
            assert_succeeds(GREP "--index; grep -q rare_needle " INDEXES
                                 "; ! grep -q noodle " INDEXES);
        compare("-n -C3 rare_needle");
        compare("-n 9999");
    }
}

TEST(runs_at_once_and_cut_short_do_no_harm) {
    enter_tree();
    assert_succeeds("! (ulimit -f 100;" GREP "--index)");
    compare("-n foo");
    assert_succeeds("for n in 1 2 3 4; do " GREP "--index & (echo foo >new$n;" GREP
                    "-q foo) & done; wait");
    compare("-n foo");
    assert_prints("ls ../.cache/dynsa | cut -d . -f 2-", "index\nindex.root\n");
}

TEST(an_unreadable_file_is_told_of_and_the_rest_are_searched) {
    const char *user = getuid() ? "" : "setpriv --reuid 65534 ";
    assert_succeeds("chmod 777 .; mkdir -p tree/closed; cp \"$BUILT/dynsa-grep\" .; cd tree;"
                    "echo foo | tee a b c closed/d; chmod 0 b closed");
    for (size_t round = 0; round < 3; round++) {
        assert_int_equal(run("%s./dynsa-grep foo tree >found; echo $?; cat found", user), 0);
        assert_string_equal(output,
                            "dynsa-grep: tree/closed/: Permission denied\n"
                            "dynsa-grep: tree/b: Permission denied\n2\ntree/a:foo\ntree/c:foo\n");
        assert_int_equal(run("%s./dynsa-grep --index tree", user), 2);
    }
    assert_succeeds("chmod 700 tree/closed");
}

TEST(a_stream_is_answered_line_by_line) {
    assert_prints(
        "mkfifo in out;" GREP "-n foo <in >out & exec 3>in 4<out;"
        "echo foo >&3; read -r line <&4; echo $line; printf 'x\\nfoo' >&3; exec 3>&-; cat <&4",
        "1:foo\n3:foo\n");
}

TEST(unsaved_buffers_stand_in_for_their_files) {
    assert_succeeds("mkdir tree; cd tree; echo foo | tee a b .c;" GREP "--index");
    assert_prints(
        "cd tree; printf '%s\\0' $PWD/a 'x\nfoo 2' $PWD/new foo $PWD/.c foo /else foo |" GREP
        "--unsaved -n foo",
        "a:2:foo 2\nb:1:foo\nnew:1:foo\n");
}

TEST(many_hits_fill_several_pages) {
    assert_succeeds("mkdir tree; cd tree; for n in 1 2 3 4; do seq 90000 >$n; done");
    assert_int_equal(chdir("tree"), 0);
    differences = 0;
    index_until_trusted();
    compare("-n 1");
    compare("--count-matches '[1-5]'");
    compare("-l 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(it_prints_what_ripgrep_prints_and_stores_nothing),
        FIXTURE(so_it_does_with_an_index),
        FIXTURE(so_it_does_on_a_terminal),
        FIXTURE(a_terminal_gets_no_control_code_from_a_file),
        FIXTURE(the_index_answers_and_takes_in_every_change),
        FIXTURE(a_change_within_a_tick_of_the_last_look_is_seen),
        FIXTURE(indexes_are_listed_and_removed),
        FIXTURE(a_damaged_cache_costs_only_time),
        FIXTURE(runs_at_once_and_cut_short_do_no_harm),
        FIXTURE(an_unreadable_file_is_told_of_and_the_rest_are_searched),
        FIXTURE(a_stream_is_answered_line_by_line),
        FIXTURE(unsaved_buffers_stand_in_for_their_files),
        FIXTURE(many_hits_fill_several_pages),
    };
    return RUN_TESTS(tests);
}
