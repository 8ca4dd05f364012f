/* dynsa watch, beside real git commands. */
#include "command/watching.h"

#include <signal.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define ID_OF(words) "$(" DYNSA "search " words " | head -n 1 | cut -d ' ' -f 1)"
#define STORED_WITH(word) "grep -rl " word " ~/" STATE " | wc -l"

/* Gives a WHEN that is after all changes so far, and before all later ones. */
static struct moment { char when[32]; } take_moment(void) {
    struct moment moment;
    struct tm parts;
    const time_t now = time(NULL);
    assert_true(strftime(moment.when, sizeof moment.when, "%F %T", localtime_r(&now, &parts)) > 0);
    assert_int_equal(
        clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &(struct timespec){now + 1, 20000000}, NULL),
        0);
    return moment;
}

TEST(what_reset_and_clean_destroy_comes_back) {
    enter_repository();
    assert_succeeds("printf 'top\\n\\nend\\n' >code.py; git add .; git commit -qm first");
    const pid_t watcher = start_watch("nohup");
    assert_int_equal(kill(watcher, SIGHUP), 0);
    change(
        watcher,
        "printf 'top\\n\\ndef retry_delay(n):\\n    return 2 ** n\\n\\nend\\n' >new; mv new "
        "code.py;"
        "mkdir -p a/b; echo 'echo a draft script' >a/b/run; chmod 755 a/b/run; cp -r . ../whole");
    change(watcher, "git reset -q --hard; git clean -qfd");
    stop_watch(watcher, SIGTERM);
    assert_succeeds(DYNSA "restore " ID_OF(
        "retry_delay") "; " DYNSA "restore a/b/run; diff -r -x .git . ../whole; test -x a/b/run");
}

TEST(it_leaves_out_and_counts_each_kind_and_ignoring_erases_nothing) {
    enter_repository();
    assert_succeeds(
        "echo 'build/\n*.o' >.gitignore; echo kept >.ignore; mkdir build; echo zqignored | tee "
        "build/x a.o;"
        "echo zqprivate | tee .env closed; chmod 600 closed; printf 'zqbinary\\0' >data; echo "
        "zqkept is here >kept;"
        "{ echo zqlarge; seq 1300000; } >large; echo zqlinked >../outside; ln -s ../outside link");
    const pid_t watcher = start_watch("");
    assert_succeeds(DYNSA "status");
    assert_contains(output, "recorded: 3,");
    assert_contains(output, "3 ignored, 2 private, 1 binary, 1 too large (over 8 MiB)");
    assert_int_equal(run(DYNSA "watch ."), 2);
    assert_contains(output, "has a watcher already");
    change(watcher, "echo zqignored again | tee build/y b.o; echo zqprivate too >>.env; echo "
                    "zqlinked more >>link");
    change(watcher, "echo other text >kept");
    change(watcher, "echo kept >>.gitignore");
    change(watcher, "echo zqignored now >kept");
    assert_prints(STORED_WITH("-E 'zq(ignored|private|binary|large|linked)'") "; " DYNSA
                                                                              "search -c zqkept",
                  "0\n1\n");
    change(watcher, "echo '*.o' >.gitignore");
    assert_prints(STORED_WITH("'zqignored again'"), "1\n");
    stop_watch(watcher, SIGINT);
}

TEST(a_move_and_a_switch_of_branches_are_no_loss) {
    enter_repository();
    assert_succeeds("mkdir sub; for f in one two sub/three; do printf \"the text of $f\\n\\nand "
                    "its second paragraph\\n\" >$f; done;"
                    "git add .; git commit -qm first; git checkout -qb other; echo only on the "
                    "other branch | tee one new;"
                    "git rm -q two; git add .; git commit -qm second; git checkout -q main");
    const pid_t watcher = start_watch("");
    change(watcher, "git checkout -q other");
    change(watcher, "git checkout -q main");
    assert_prints(DYNSA "search -c || true", "0\n");
    change(watcher, "mv sub moved; mv two new");
    assert_prints(DYNSA "search -c || true; " DYNSA "restore . -n", "0\nrestored 0 of 0 files\n");
    change(watcher,
           "git reset -q --hard; git clean -qfd; echo work that was never committed >>one");
    change(watcher, "git checkout -qf other");
    change(watcher, "git checkout -q main");
    assert_prints(DYNSA "search -c never; " DYNSA "search -c branch || true", "1\n0\n");
    stop_watch(watcher, SIGTERM);
}

TEST(an_editors_save_is_one_version) {
    enter_repository();
    assert_succeeds("printf 'a line that is cut\\nstays\\n' >file; echo "
                    "'socket\nscript\npid\n*.log' >.gitignore");
    start_after("", "file");
    const pid_t watcher = start_watch("");
    quit_by("C-x C-s C-q");
    await_rest(watcher);
    assert_succeeds(TMUX "kill-server");
    assert_prints(DYNSA "log file | wc -l; " DYNSA "search -c --in file", "2\n1\n");
    stop_watch(watcher, SIGTERM);
}

TEST(changes_that_come_together_are_one_event_and_a_restore_is_undone) {
    enter_repository();
    assert_succeeds(
        "for n in 1 2 3 4; do echo file number $n >$n; done; chmod 755 1; cp -a . ../before");
    const pid_t watcher = start_watch("");
    const struct moment before = take_moment();
    change(watcher, "for n in 1 2 3; do echo changed $n >$n; done; chmod 644 1; rm 4");
    assert_succeeds(DYNSA "log");
    assert_contains(output, ", 3 files changed, 1 removed\n");
    assert_int_equal(
        run(DYNSA "restore . --at '%s' | tee ../told; diff -r -x .git . ../before; test -x 1",
            before.when),
        0);
    assert_contains(output, "bring back ");
    assert_prints(
        DYNSA
        "restore . --at \"$(grep undo ../told | cut -d \\' -f 2)\" >/dev/null; cat 1; test ! -x 1",
        "changed 1\n");
    stop_watch(watcher, SIGTERM);
}

TEST(after_a_full_queue_it_checks_the_tree_and_says_so) {
    enter_repository();
    assert_succeeds(
        "touch x y; mkdir sub; echo first >sub/file; cat /proc/sys/fs/inotify/max_queued_events");
    const size_t most = strtoul(output, NULL, 10);
    const pid_t watcher = start_watch("");
    assert_int_equal(kill(watcher, SIGSTOP), 0);
    for (size_t i = 0; i <= most; i++)
        assert_int_equal(chmod(i % 2 ? "x" : "y", 0644), 0);
    assert_succeeds("echo zqunheard >sub/file");
    assert_int_equal(kill(watcher, SIGCONT), 0);
    await_output(STORED_WITH("zqunheard"), "1");
    assert_succeeds("grep -q 'queue of events was full' ~/watch.log");
    stop_watch(watcher, SIGTERM);
}

/* The limit is that of a new namespace of users, and so of this watcher alone. */
TEST(with_too_few_watches_it_checks_the_tree_and_says_so) {
    static const char LIMITED[] =
        "unshare -Ur sh -c 'echo 1 >/proc/sys/user/max_inotify_watches && exec \"$@\"' sh";
    if (run("%s true", LIMITED) != 0)
        skip();
    enter_repository();
    assert_succeeds("mkdir a b; echo first >a/file");
    const pid_t watcher = start_watch(LIMITED);
    await_output("cat ~/watch.log", "2 folders cannot be watched");
    assert_succeeds("echo zqunheard >a/file");
    await_output(STORED_WITH("zqunheard"), "1");
    stop_watch(watcher, SIGTERM);
}

TEST(it_rests_with_the_store_in_its_tree_and_erasing_holds) {
    assert_succeeds("echo zqerased >file");
    const pid_t watcher = start_watch("");
    change(watcher, DYNSA "forget --all");
    change(watcher, "mkdir sub; rmdir sub; echo zqlater >other");
    assert_prints(STORED_WITH("zqerased") "; " STORED_WITH("zqlater"), "0\n1\n");
    stop_watch(watcher, SIGTERM);
    stop_watch(start_watch(""), SIGTERM);
    assert_prints(STORED_WITH("zqerased"), "1\n");
}

TEST(it_says_why_it_cannot_start) {
    assert_int_equal(run(DYNSA "watch none"), 2);
    assert_contains(output, "No such file");
    assert_int_equal(run("touch file; " DYNSA "watch file"), 2);
    assert_contains(output, "no folder");
    assert_int_equal(run("DYNSA_NO_HISTORY=1 " DYNSA "watch ."), 2);
    assert_contains(output, "DYNSA_NO_HISTORY");
}

/* Shell commands, in which $a and $b are folders, $f and $g files, and $n the number of the step.
 * Any may fail. */
static const char *const CHANGES[] = {
    "mkdir -p $a; seq $n 90 >$f",
    "mkdir -p $a; printf '\\357\\273\\277a mark, and CRLF %d\\r\\n' $n >$f",
    "printf 'caf\\351 %d' $n >>$f",
    ": >$f",
    "touch -r $f ../time; sed -i \"1s/^/$n/\" $f; touch -r ../time $f",
    "seq $n 99 >tmp; mv tmp $f",
    "chmod 755 $f",
    "mv $f $g",
    "mv $f $g; echo new $n >$f",
    "cp -p $f $g",
    "rm $f",
    "mv -T $a $b",
    "rm -rf $a",
    "rm -rf $a; mkdir -p $a; echo again $n >$f",
    "git add -A; git commit -m $n; git checkout -B branch$((n % 3))",
    "git checkout -f branch$((n % 3))",
    "git reset --hard",
    "git clean -fd",
    "git stash -u",
    "git stash pop"};

static void change_something(uint64_t *state, size_t step) {
    static const char *const FOLDERS[] = {"a", "b", "a/d", "c"};
    const char *first = FOLDERS[random_below(state, COUNT_OF(FOLDERS) - 1)];
    const char *second = FOLDERS[random_below(state, COUNT_OF(FOLDERS))];
    const char name = "xyz"[random_below(state, 3)];
    const char *command = CHANGES[random_below(state, COUNT_OF(CHANGES))];
    say("%zu: %s, with %s/%c and %s", step, command, first, name, second);
    (void)run("set +e; a=%s b=%s f=%s/%c g=%s/w n=%zu; %s", first, second, first, name, second,
              step, command);
}

/* A kill comes before the changes of a step, or while they are being stored. */
TEST(each_state_that_lasted_is_restored_byte_for_byte) {
    enum { STEPS = 40 };
    struct moment moments[STEPS];
    const size_t rounds = suite_rounds(STEPS);
    uint64_t state = suite_seed();
    enter_repository();
    assert_succeeds("mkdir -p a/d b; for f in a/x a/y a/z a/d/x a/d/y b/x b/y; do { echo $f; seq "
                    "50; } >$f; done;"
                    "git add .; git commit -qm first; git branch branch0; git branch branch1");
    pid_t watcher = start_watch("");
    for (size_t step = 0; step < rounds; step++) {
        const size_t fate = random_below(&state, 8);
        if (fate == 0)
            stop_watch(watcher, SIGKILL);
        for (size_t left = 1 + random_below(&state, 3); left--;)
            change_something(&state, step);
        if (fate == 1) {
            (void)usleep((useconds_t)(100000 + random_below(&state, 40000)));
            stop_watch(watcher, SIGKILL);
        }
        if (fate <= 1)
            watcher = start_watch("");
        await_rest(watcher);
        assert_int_equal(
            run("mkdir ../%zu; tar -c --exclude=.git . | tar -xp -C ../%zu", step, step), 0);
        moments[step] = take_moment();
    }
    stop_watch(watcher, SIGTERM);
    assert_succeeds("cp -a ~/" STATE " ../store");
    for (size_t step = 0; step < rounds; step++) {
        say("restoring step %zu", step);
        (void)run("rm -rf ./* ~/" STATE "; cp -a ../store ~/" STATE "; " DYNSA
                  "restore . --at '%s'",
                  moments[step].when);
        (void)run("list() { find . -name .git -prune -o -type f -printf '%%p %%m\\n' -exec cksum "
                  "{} + | sort; };"
                  "list >../restored; cd ../%zu; list | diff - ../restored",
                  step);
        assert_string_equal(output, "");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        WATCHING(what_reset_and_clean_destroy_comes_back),
        WATCHING(it_leaves_out_and_counts_each_kind_and_ignoring_erases_nothing),
        WATCHING(a_move_and_a_switch_of_branches_are_no_loss),
        WATCHING(an_editors_save_is_one_version),
        WATCHING(changes_that_come_together_are_one_event_and_a_restore_is_undone),
        WATCHING(after_a_full_queue_it_checks_the_tree_and_says_so),
        WATCHING(with_too_few_watches_it_checks_the_tree_and_says_so),
        WATCHING(it_rests_with_the_store_in_its_tree_and_erasing_holds),
        WATCHING(it_says_why_it_cannot_start),
        WATCHING(each_state_that_lasted_is_restored_byte_for_byte),
    };
    return RUN_TESTS(tests);
}
