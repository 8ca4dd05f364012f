/* dynsa-grep --watch. No answer may be stale, whatever happens to the tree or to the watcher. */
#include "grep/comparing.h"

#include <signal.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Shell commands, in which $a and $b are folders, $f and $g files, and $n the number of the step.
 * Any may fail. */
static const char *const CHANGES[] = {
    "mkdir -p $a; echo needle $n >$f",
    "mkdir -p $a; echo needle $n >$f",
    "echo needle $n >>$f",
    "printf %06d $n | dd of=$f conv=notrunc seek=7 bs=1",
    "touch -r $f ../time; sed -i s/needle/NEEDLE/ $f; touch -r ../time $f",
    "mv $f $g",
    "rm $f",
    "mv -T $a $b",
    "mv -T $a ../away; mv -T $b $a; mv -T ../away $b; rm -rf ../away",
    "mv -T $a ../away; echo needle $n >../away/x; mv -T ../away $a",
    "rm -rf $a",
    "rm -rf $a; mkdir -p $a; echo needle $n >$f",
    "rm -rf $a; ln -s ../outside $a",
    "[ ! -L $a ] || rm $a",
    "echo ${f##*/} >$a/.gitignore",
    "echo /$a >.ignore",
    "rm .ignore $a/.gitignore",
    "printf 'needle\\0' >$f",
    "ln -f ../outside/linked $f",
    "echo needle $n >>../outside/linked",
    "git add -A; git commit -m $n; git checkout -B branch$((n % 3))",
    "git checkout -f branch$((n % 3))"};

static const char *const FOLDERS[] = {"a", "b", "c", "a/d", "b/d", "a/d/e", ".h", "."};

static void change_something(uint64_t *state, size_t step) {
    const char *first = FOLDERS[random_below(state, COUNT_OF(FOLDERS) - 1)];
    const char *second = FOLDERS[random_below(state, COUNT_OF(FOLDERS))];
    const char name = "xyz"[random_below(state, 3)];
    const char *change = CHANGES[random_below(state, COUNT_OF(CHANGES))];
    say("%zu: %s, with %s/%c and %s", step, change, first, name, second);
    (void)run("a=%s b=%s f=%s/%c g=%s/y n=%zu; %s", first, *second == '.' ? "c" : second, first,
              name, second, step, change);
}

static void enter_small_tree(void) {
    differences = 0;
    ours = GREP;
    theirs = "rg";
    assert_succeeds("mkdir -p outside tree/a/d/e tree/b/d tree/c; echo needle >outside/linked; cd "
                    "tree; git init -q;"
                    "for folder in . a a/d a/d/e b b/d c; do echo needle | tee $folder/x $folder/y "
                    ">$folder/z; done; echo needle >kept");
    assert_int_equal(chdir("tree"), 0);
}

TEST(no_answer_is_stale) {
    enum { STEPS = 300 };
    static const char *const SEARCHES[] = {"-n needle", "--hidden -g '!.git' needle", "--files",
                                           "-c --no-ignore needle"};
    uint64_t state = suite_seed();
    enter_small_tree();
    pid_t watcher = start_watcher("exec");
    for (size_t step = 0; step < suite_rounds(STEPS); step++) {
        const size_t fate = random_below(&state, 40);
        if (step % 20 == 0)
            wait_for_watcher();
        if (fate == 0)
            stop_watcher(watcher, SIGKILL);
        if (fate == 1)
            assert_int_equal(kill(watcher, SIGSTOP), 0);
        for (size_t left = 1 + random_below(&state, 2); left--;)
            change_something(&state, step);
        compare(SEARCHES[random_below(&state, COUNT_OF(SEARCHES))]);
        if (fate == 0)
            watcher = start_watcher("exec");
        if (fate == 1)
            assert_int_equal(kill(watcher, SIGCONT), 0);
    }
    stop_watcher(watcher, SIGTERM);
}

TEST(a_write_that_causes_no_event_is_found_after_a_search) {
    enter_small_tree();
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    FILE *file = fopen("c/x", "r+e");
    assert_non_null(file);
    char *bytes = mmap(NULL, strlen("needle"), PROT_READ | PROT_WRITE, MAP_SHARED, fileno(file), 0);
    assert_int_equal(fclose(file), 0);
    bytes[0] = 'w';
    assert_succeeds("ln b/y ../outside/new; echo weedle >>../outside/new");
    assert_succeeds(UNTIL("[ $(" GREP "-l weedle | wc -l) = 2 ]"));
    assert_int_equal(munmap(bytes, strlen("needle")), 0);
    stop_watcher(watcher, SIGTERM);
}

TEST(a_damaged_index_is_filled_again) {
    enter_small_tree();
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    assert_succeeds("truncate -s 100 " INDEXES);
    compare("needle");
    wait_for_watcher();
    stop_watcher(watcher, SIGTERM);
}

TEST(a_full_queue_costs_only_time) {
    enter_small_tree();
    assert_succeeds("cat /proc/sys/fs/inotify/max_queued_events");
    const size_t most = strtoul(output, NULL, 10);
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    assert_int_equal(kill(watcher, SIGSTOP), 0);
    for (size_t i = 0; i <= most; i++)
        assert_int_equal(chmod(i % 2 ? "a/x" : "a/y", S_IRUSR | S_IWUSR), 0);
    assert_succeeds("echo needle unheard >>c/x; mv b moved");
    assert_int_equal(kill(watcher, SIGCONT), 0);
    compare("needle");
    wait_for_watcher();
    compare("needle");
    stop_watcher(watcher, SIGINT);
}

/* The limit is that of a new namespace of users, and so of this watcher alone. */
TEST(too_few_watches_cost_only_time) {
    static const char LIMITED[] =
        "exec unshare -Ur sh -c 'echo 3 >/proc/sys/user/max_inotify_watches && exec \"$@\"' sh";
    if (run("%s true", LIMITED) != 0)
        skip();
    enter_small_tree();
    const pid_t watcher = start_watcher(LIMITED);
    assert_succeeds("grep -q '4 folders cannot be watched' ~/watcher.log");
    wait_for_watcher();
    assert_succeeds("echo needle 2 | tee a/x c/x a/d/e/new; mv b/d b/moved");
    compare("needle");
    wait_for_watcher();
    stop_watcher(watcher, SIGTERM);
}

TEST(a_tree_that_is_replaced_is_not_taken_for_the_old_one) {
    assert_succeeds("mkdir -p above/tree; echo needle old >above/tree/x");
    assert_int_equal(chdir("above/tree"), 0);
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    assert_prints("cd; mv above gone; mkdir -p above/tree; echo needle new >above/tree/y;" GREP
                  "needle above/tree",
                  "above/tree/y:needle new\n");
    stop_watcher(watcher, SIGTERM);
}

/* A copy of a descriptor stands for a refresher that has not ended yet. */
TEST(a_killed_watcher_is_replaced_at_once) {
    enter_small_tree();
    const pid_t first = start_watcher("exec");
    assert_int_equal(run("find /proc/%d/fd -lname '*.socket.lock' -printf %%f", first), 0);
    const int process = (int)syscall(SYS_pidfd_open, first, 0);
    const int copy = (int)syscall(SYS_pidfd_getfd, process, strtol(output, NULL, 10), 0);
    stop_watcher(first, SIGKILL);
    close(process);
    if (copy < 0)
        skip();
    const pid_t second = start_watcher("exec");
    wait_for_watcher();
    stop_watcher(second, SIGTERM);
    close(copy);
}

/* The cache folder lies in the tree here. A watcher that its own refresh woke would never rest. */
TEST(it_rests_when_nothing_changes) {
    assert_succeeds("echo needle >file");
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    /* The third argument of poll is its timeout. It must not have run while it was looked at. */
    assert_int_equal(run("cd /proc/%d; n=0; until before=$(grep ctxt status) && [ -z \"$(cat "
                         "task/*/children)\" ] &&"
                         "cut -d ' ' -f 4 syscall | grep -qE '^0x(f+|0)$' && [ \"$(grep ctxt "
                         "status)\" = \"$before\" ];"
                         "do [ $((n += 1)) -lt 5000 ] || exit 1; sleep 0.02; done",
                         watcher),
                     0);
    assert_prints("stat -c %a .cache/dynsa/*.socket", "600\n");
    assert_prints(GREP "--watch || echo $?", "dynsa-grep: . has a watcher already\n2\n");
    stop_watcher(watcher, SIGTERM);
    assert_prints("ls .cache/dynsa | cut -d . -f 2-", "index\nindex.root\n");
}

/* Runs a script in namespaces of its own, in which it may mount. */
static void assert_prints_with_mounts(const char *script, const char *expected) {
    if (run("unshare -Urm true") != 0)
        skip();
    write_file("../script", script, strlen(script));
    assert_prints("unshare -Urm sh -e ../script", expected);
}

TEST(a_search_from_another_mount_namespace_reads_the_disk) {
    enter_small_tree();
    const pid_t watcher = start_watcher("exec");
    wait_for_watcher();
    assert_prints_with_mounts("mount --bind ../outside c;" GREP "needle c;" GREP
                              "needle | grep ^c/",
                              "c/linked:needle\nc/linked:needle\n");
    stop_watcher(watcher, SIGTERM);
}

TEST(a_file_that_is_mounted_in_the_tree_is_checked_at_each_search) {
    enter_small_tree();
    assert_prints_with_mounts(
        "mount --bind ../outside/linked kept;" GREP
        "--watch 2>/dev/null & trap 'kill $!' EXIT; n=0;"
        "until " GREP "--debug -c needle 2>&1 | tr -d '\\n' | grep -q ' 0 changed.* [1-9][0-9]* "
        "folders from'; do [ $((n += 1)) -lt 5000 ]; sleep 0.02; done;"
        "echo thimble >../outside/linked;" GREP "thimble",
        "kept:thimble\n");
}

TEST(a_file_system_that_may_hide_a_change_is_read_at_each_search) {
    enter_small_tree();
    assert_prints_with_mounts(
        "mount -t tmpfs none c; echo thimble >c/new;" GREP "--index; echo needle >c/new;" GREP
        "--no-refresh needle c",
        "dynsa-grep: files are left out of the index and read at each search, since their file "
        "system may hide a change: 1\nc/new:needle\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(no_answer_is_stale),
        FIXTURE(a_write_that_causes_no_event_is_found_after_a_search),
        FIXTURE(a_damaged_index_is_filled_again),
        FIXTURE(a_full_queue_costs_only_time),
        FIXTURE(too_few_watches_cost_only_time),
        FIXTURE(a_tree_that_is_replaced_is_not_taken_for_the_old_one),
        FIXTURE(a_killed_watcher_is_replaced_at_once),
        FIXTURE(it_rests_when_nothing_changes),
        FIXTURE(a_search_from_another_mount_namespace_reads_the_disk),
        FIXTURE(a_file_that_is_mounted_in_the_tree_is_checked_at_each_search),
        FIXTURE(a_file_system_that_may_hide_a_change_is_read_at_each_search),
    };
    return RUN_TESTS(tests);
}
