/* dynsa-grep against the installed ripgrep, in what has not changed since its version 13. */
#include "grep/comparing.h"

#include <sys/mman.h>
#include <unistd.h>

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

static void compare_all(const char *options) {
    for (size_t i = 0; i < COUNT_OF(SEARCHES); i++)
        compare_in("sh -c \"sh", options, SEARCHES[i]);
    assert_int_equal(differences, 0);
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
    assert_succeeds("rm cr.txt crlf.txt invalid.txt latin.txt low* not*");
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
    assert_prints(GREP "--no-refresh rare_needle || echo $?", "1\n");
    compare("-n -i 'foo|rare_needle'");
    assert_prints(GREP "--no-refresh -i rare_needle", "long.txt:RARE_NEEDLE foo\n");
    compare_in("sh -c \"sh", "--no-refresh", "-n foo");
    assert_int_equal(differences, 0);
}

/* How many bytes the index does not rule out for a search. */
static size_t bytes_left_by_index(const char *search) {
    assert_int_equal(run(GREP "--debug %s 2>&1 >/dev/null | sed -n 's/.* leaves //p'", search), 0);
    assert_contains(output, " bytes to read");
    return strtoul(output, NULL, 10);
}

TEST(the_index_has_no_text_and_spares_reading_most) {
    static const char *const RARE[] = {
        "-nb rare_needle",    "-n -i RARE_needle",       "-c 'rare_\\w+'",
        "-o rare_needle",     "-n -m1 -w rare_needle",   "--vimgrep 'x_y|rare_needle'",
        "-n -C2 rare_needle", "-n -P 'rare_(?=needle)'", "-U -n 'needle\\n\\d'"};
    assert_succeeds("mkdir tree; cd tree; seq 300000 | split -l 100000; seq 20000 >>both;"
                    "sed -i '7000s/$/ rare_needle/; 19000s/^/rare_needle /' both;"
                    "{ printf '\\357\\273\\277'; sed 's/$/\\r/' both; } >marked");
    assert_int_equal(chdir("tree"), 0);
    differences = 0;
    index_until_trusted();
    assert_succeeds("grep -q marked " INDEXES "; ! grep -qE 'needle|19001|254321' " INDEXES);
    for (size_t i = 0; i < COUNT_OF(RARE); i++) {
        compare(RARE[i]);
        assert_in_range(bytes_left_by_index(RARE[i]), 1, strstr(RARE[i], "-U") ? 300000 : 150000);
    }
    assert_in_range(bytes_left_by_index("--loose r\xC3\xA1re_needle"), 1, 150000);
    assert_in_range(bytes_left_by_index("-Z1 rare_nedle"), 1, 1000000);
}

TEST(an_index_of_an_earlier_release_is_replaced_at_its_first_use) {
    static const char *const USES[] = {"needle", "--no-refresh needle", "-q needle", "--index"};
    assert_succeeds("mkdir tree; cd tree; echo needle >file");
    assert_int_equal(chdir("tree"), 0);
    for (size_t i = 0; i < COUNT_OF(USES); i++) {
        index_until_trusted();
        sandbox_hang_up();
        assert_succeeds("index=$(echo " INDEXES
                        "); cp \"$ROOT\"/tests/text/manifest/format-2/workspace.dynsa"
                        " \"$index\"; echo old copy | tee -a \"$index\" >\"$index.new\"");
        assert_int_equal(run(GREP "%s", USES[i]), 0);
        sandbox_hang_up();
        assert_succeeds("! grep -rq 'old copy' ../.cache; ls " INDEXES);
        assert_prints(GREP "--no-refresh needle", "file:needle\n");
    }
}

TEST(a_change_within_a_tick_of_the_last_look_is_seen) {
    assert_succeeds("mkdir tree; cd tree; echo 10 >file;" GREP "--index;"
                    "for n in $(seq 11 60); do echo $n >file;" GREP "-q $n; done");
}

/* A shell command that succeeds if a search takes so many folders from the saved listings. */
#define TAKES_SAVED(count) GREP "--debug x 2>&1 | grep -q ' " count " from saved listings'"

TEST(saved_listings_answer_only_for_unchanged_folders) {
    static const char *const CHANGES[] = {"echo x >1/new",
                                          "mv 2/file 2/renamed",
                                          "mv 3 old; mv 4 3; mv old 4; echo x >4/new",
                                          "echo file >5/.ignore",
                                          ": >5/.ignore",
                                          "rm 6/file; mkdir 6/file; echo x >6/file/inner",
                                          "touch -r 7 ../time; echo x >7/new; touch -r ../time 7"};
    assert_succeeds(
        "mkdir tree; cd tree; for n in $(seq 40); do mkdir $n; echo x$n >$n/file; done");
    assert_int_equal(chdir("tree"), 0);
    assert_succeeds(UNTIL(GREP "--index;" TAKES_SAVED("41")));
    for (size_t i = 0; i < COUNT_OF(CHANGES); i++) {
        assert_succeeds(CHANGES[i]);
        compare("x");
    }
    assert_succeeds(
        "for n in $(seq 40); do touch $n/.hidden; done;" UNTIL(TAKES_SAVED("[234][0-9]")));
    sandbox_hang_up();
    assert_succeeds("LC_ALL=C sed -i s/renamed/renamec/ " INDEXES ".listings");
    compare("x");
    assert_succeeds(UNTIL(TAKES_SAVED("[234][0-9]")));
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
    static const char *const DAMAGE[] = {
        "dd if=/dev/zero conv=notrunc bs=4096 seek=3 count=14 status=none of=$index",
        "sed -i s/long.txt/lung.txt/ $index", "truncate -s 50000 $index", "truncate -s 0 $index"};
    enter_tree();
    for (size_t i = 0; i < 2 * COUNT_OF(DAMAGE); i++) {
        assert_int_equal(run(GREP "--remove-index"), i ? 0 : 2);
        index_until_trusted();
        assert_int_equal(run("export LC_ALL=C; index=$(echo " INDEXES "); %s", DAMAGE[i / 2]), 0);
        if (i % 2)
            assert_succeeds(GREP "--index");
        compare("-n -C3 rare_needle");
        compare("-n 9999");
        sandbox_hang_up();
        assert_true(bytes_left_by_index("--no-refresh rare_needle") > 0);
    }
}

TEST(runs_at_once_and_cut_short_do_no_harm) {
    enter_tree();
    assert_succeeds("! (ulimit -f 100;" GREP "--index)");
    compare("-n foo");
    assert_succeeds("for n in 1 2 3 4; do " GREP "--index & (echo foo >new$n;" GREP
                    "-q foo) & done; wait");
    compare("-n foo");
    sandbox_hang_up();
    assert_prints("ls ../.cache/dynsa | cut -d . -f 2-", "index\nindex.listings\nindex.root\n");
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

TEST(flags_mean_the_same_under_its_own_name_but_no_configuration_is_read) {
    assert_succeeds("seq 9 >nine; echo =x >equals");
    assert_prints(GREP "-C2 -A1 5 nine", "3\n4\n5\n6\n");
    assert_prints(GREP "-A2 -C1 5 nine", "4\n5\n6\n7\n");
    assert_prints(GREP "-c -l 5 nine", "nine\n");
    assert_prints(GREP "-o -e=x equals", "x\n");
    assert_prints("echo -c >config; RIPGREP_CONFIG_PATH=config " GREP "5 nine", "5\n");
}

TEST(its_own_output_is_not_searched) {
    assert_succeeds("mkdir tree; cd tree; seq -f 'needle %g' 20000 >a;" GREP "needle >z.txt");
    assert_prints("wc -l <tree/z.txt", "20000\n");
    assert_int_equal(chdir("tree"), 0);
    index_until_trusted();
    assert_prints(GREP "needle >>z.txt; wc -l <z.txt", "40000\n");
}

/* The search is held in the log by its full pipe. */
TEST(a_log_that_is_cut_short_ends_only_its_own_search) {
    skip_if_quick();
    assert_prints("mkdir tree; cd tree; seq -f 'needle %.0f' 2000000 >a.log; echo needle >b;"
                  "{ " GREP "-j1 needle; echo $?; } | { read -r first; : >a.log; tail -n 2; }",
                  "b:needle\n0\n");
}

TEST(large_files_need_little_memory) {
    assert_succeeds("mkdir tree; cd tree; truncate -s 1T image; echo needle >z;"
                    "{ yes hay | head -c 150000000; echo needle; } >log; tr '\\n' ' ' <log >line");
    assert_prints("cd tree; ulimit -v 100000;" GREP "-j1 -n needle -g '!line'",
                  "log:37500001:needle\nz:1:needle\n");
    assert_prints("cd tree; ulimit -v 100000;" GREP "-j1 -c needle || echo $?",
                  "dynsa-grep: line: Cannot allocate memory\nlog:1\nz:1\n2\n");
}

TEST(a_large_file_is_printed_as_a_small_one_is) {
    enter_tree();
    assert_succeeds("seq 900000 >large; { cat large; printf '\\0'; } >late-nul");
    compare("-n -C2 '0000$' large");
    compare("-b -v -B1 '[1-7]' large");
    compare("-c -v 1 large");
    assert_prints(GREP "-l '^899999$'", "large\n");
}

TEST(searches_with_a_choice_of_files_refresh_the_index_too) {
    static const char *const CHOICES[] = {"-g '*.c'", "--hidden", "--no-ignore", "-t c -L"};
    enter_tree();
    for (size_t i = 0; i < COUNT_OF(CHOICES); i++) {
        index_until_trusted();
        assert_int_equal(run("echo fresh%zu | tee -a a.c new%zu.c .dot.c >excluded.c;" GREP
                             "%s fresh",
                             i, i, CHOICES[i]),
                         0);
        assert_int_equal(run(GREP "--no-refresh -l fresh%zu | wc -l", i), 0);
        assert_string_equal(output, "2\n");
    }
}

static void make_changed_tree(void) {
    assert_succeeds("mkdir tree; cd tree; seq 20000 | split -l 100;" GREP
                    "--index; seq -f new%g 200000 | split -l 1000");
    assert_int_equal(chdir("tree"), 0);
}

TEST(a_large_refresh_comes_after_the_search) {
    make_changed_tree();
    assert_prints(GREP "-l '^new1$'", "xaa\n");
    sandbox_hang_up();
    assert_prints(GREP "--no-refresh -l '^new1$'", "xaa\n");
}

TEST(a_quiet_search_believes_no_stale_hit) {
    assert_succeeds("mkdir -p tree/sub tree/sub-2; cd tree; seq 300000 | split -l 100 -a 3; echo "
                    "needle | tee z1 z2 z3 >sub-2/z; mv xa* sub");
    assert_int_equal(chdir("tree"), 0);
    index_until_trusted();
    assert_int_equal(run("mkdir $(echo " INDEXES ").lock"), 0); /* so that it stays stale */
    assert_int_equal(run("rm z1; echo hay >z2; echo z3 >.ignore;" GREP "-q needle -g '!sub-2'"), 1);
    assert_int_equal(run(GREP "-q needle"), 0);
    assert_int_equal(run("echo needle >sub/z;" GREP "-q needle sub"), 0);
    assert_int_equal(run("echo fresh >z2;" GREP "-q fresh"), 0);
}

TEST(a_search_that_is_killed_leaves_a_refresh_behind) {
    make_changed_tree();
    assert_succeeds("mkfifo ../out; setsid " GREP
                    "new >../out & exec 3<../out; read -r line <&3; kill -KILL -$!");
    sandbox_hang_up();
    assert_prints(GREP "--no-refresh -l '^new1$'", "xaa\n");
}

TEST(a_write_through_a_mapping_is_seen) {
    assert_succeeds("mkdir tree; cd tree; echo before >mapped");
    assert_int_equal(chdir("tree"), 0);
    FILE *file = fopen("mapped", "r+e");
    assert_non_null(file);
    char *bytes = mmap(NULL, strlen("before"), PROT_READ | PROT_WRITE, MAP_SHARED, fileno(file), 0);
    assert_int_equal(fclose(file), 0);
    bytes[0] = 'B';
    index_until_trusted();
    bytes[1] = 'E';
    assert_prints(GREP "fore", "mapped:BEfore\n");
    assert_int_equal(munmap(bytes, strlen("before")), 0);
}

TEST(a_tree_larger_than_memory_is_indexed) {
    skip_if_quick();
    assert_succeeds("mkdir tree; cd tree; seq 15000000 | split -l 100000; ulimit -d 110000;" GREP
                    "--index");
    assert_prints("cd tree;" GREP "--no-refresh -n -e '^7777777$' -e '^15000000$'",
                  "xcz:77777:7777777\nxft:100000:15000000\n");
}

TEST(a_match_in_every_range_is_printed_once) {
    assert_succeeds("mkdir tree; cd tree; for n in 1 2 3 4; do seq 90000 >$n; done");
    assert_int_equal(chdir("tree"), 0);
    differences = 0;
    index_until_trusted();
    compare("-n 1");
    compare("--count-matches '[1-5]'");
    compare("-l 1");
}

TEST(private_files_are_searched_but_stay_out_of_the_index) {
    assert_succeeds("mkdir tree; cd tree; seq 9999 | tee a b c >plain; echo hunter2 | tee owned "
                    ">server.key; chmod 600 owned;"
                    "printf -- '-----BEGIN PRIVATE %s-----\\nhunter2\\n' KEY >notes; echo "
                    "swordfish >later; echo marlin >listed;" GREP "--index");
    assert_contains(output, ": 3, such as ./notes, because it has or had a private key");
    assert_int_equal(chdir("tree"), 0);
    index_until_trusted();
    assert_prints(GREP "-l hunter2;" GREP "--no-refresh -c hunter2 | wc -l",
                  "notes\nowned\nserver.key\n3\n");
    assert_int_equal(bytes_left_by_index("swordfish -g later"), strlen("swordfish\n"));
    assert_int_equal(bytes_left_by_index("hunter2 -g '![abcp]*'"), 0);
    /* Forgetting writes a new file. The old one is held open, so that its number is not reused. */
    assert_succeeds("before=$(ls -i " INDEXES "); exec 3<\"$(echo " INDEXES
                    ")\"; chmod 600 later;" GREP "swordfish; [ \"$(ls -i " INDEXES
                    ")\" != \"$before\" ]");
    assert_int_equal(bytes_left_by_index("swordfish -g later"), 0);
    assert_succeeds(
        "mkdir -p ../.config/dynsa; printf 'listed\\n!*.key\\n' >../.config/dynsa/private;" GREP
        "--index");
    assert_int_equal(bytes_left_by_index("hunter2 -g '*.key'"), strlen("hunter2\n"));
    assert_int_equal(bytes_left_by_index("marlin -g listed"), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(it_prints_what_ripgrep_prints_and_stores_nothing),
        FIXTURE(so_it_does_with_an_index),
        FIXTURE(so_it_does_on_a_terminal),
        FIXTURE(a_terminal_gets_no_control_code_from_a_file),
        FIXTURE(the_index_answers_and_takes_in_every_change),
        FIXTURE(the_index_has_no_text_and_spares_reading_most),
        FIXTURE(an_index_of_an_earlier_release_is_replaced_at_its_first_use),
        FIXTURE(a_change_within_a_tick_of_the_last_look_is_seen),
        FIXTURE(saved_listings_answer_only_for_unchanged_folders),
        FIXTURE(indexes_are_listed_and_removed),
        FIXTURE(a_damaged_cache_costs_only_time),
        FIXTURE(runs_at_once_and_cut_short_do_no_harm),
        FIXTURE(an_unreadable_file_is_told_of_and_the_rest_are_searched),
        FIXTURE(a_stream_is_answered_line_by_line),
        FIXTURE(unsaved_buffers_stand_in_for_their_files),
        FIXTURE(flags_mean_the_same_under_its_own_name_but_no_configuration_is_read),
        FIXTURE(its_own_output_is_not_searched),
        FIXTURE(a_log_that_is_cut_short_ends_only_its_own_search),
        FIXTURE(large_files_need_little_memory),
        FIXTURE(a_large_file_is_printed_as_a_small_one_is),
        FIXTURE(searches_with_a_choice_of_files_refresh_the_index_too),
        FIXTURE(a_large_refresh_comes_after_the_search),
        FIXTURE(a_quiet_search_believes_no_stale_hit),
        FIXTURE(a_search_that_is_killed_leaves_a_refresh_behind),
        FIXTURE(a_write_through_a_mapping_is_seen),
        FIXTURE(a_tree_larger_than_memory_is_indexed),
        FIXTURE(a_match_in_every_range_is_printed_once),
        FIXTURE(private_files_are_searched_but_stay_out_of_the_index),
    };
    return RUN_TESTS(tests);
}
