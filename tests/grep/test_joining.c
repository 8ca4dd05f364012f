/* A search joins the walk with the index, whose files it reads in pages of 512. */
#include "grep/comparing.h"

#include <signal.h>
#include <unistd.h>

/* Folders that end before, at and after a page's end. Each file has its own name and number. */
static void enter_pages(void) {
    assert_succeeds("mkdir tree; for n in 511 512 1025; do mkdir tree/$n;"
                    "seq -f \"in $n, file %g;\" $n | split -l 1 -d -a 4 - tree/$n/; done");
    assert_int_equal(chdir("tree"), 0);
    index_until_trusted();
}

/* With one thread, statuses are checked after the join, and with two before it. */
static void compare_each_folder(void) {
    assert_succeeds("for folder in . 511 512 1025; do for threads in 1 2; do "
                    "for search in '-n file.51[0-3];' '-n file.102[3-5];' '-l file.1;' '-c file' "
                    "'--files-without-match file.512;' '--hidden -n new'; do "
                    "set -f; rg $search $folder | sort >~/theirs;" GREP
                    "-j$threads $search $folder | sort | cmp - ~/theirs; done; done; done");
}

TEST(the_index_answers_for_each_page) {
    enter_pages();
    assert_succeeds(GREP "--debug -l 'in 512, file 512;' . 511 512 1025 2>&1");
    assert_contains(output, "tree: 2048 files, 2048 from the index, 0 changed");
    assert_contains(output, "511: 511 files, 511 from the index, 0 changed");
    assert_contains(output, "512: 512 files, 512 from the index, 0 changed");
    assert_contains(output, "1025: 1025 files, 1025 from the index, 0 changed");
    compare_each_folder();
    assert_prints(GREP "--no-refresh -l 'file 1025;' .", "./1025/1024\n");
}

/* A folder in the lock's place keeps the index from being refreshed. */
TEST(changes_at_the_ends_of_pages_are_seen) {
    enter_pages();
    assert_succeeds("for index in " INDEXES "; do mkdir \"$index.lock\"; done;"
                    "rm 1025/0512 511/0000 512/0511;"
                    "echo 'new file 512;' | tee 1025/0511 1025/0511+ 1025/1024 512/.hidden 0 z");
    assert_succeeds(GREP "--debug -l new . 2>&1");
    assert_contains(output, "2048 files, 2043 from the index, 5 changed");
    compare_each_folder();
}

TEST(a_watcher_gives_the_same) {
    enter_pages();
    assert_succeeds("ln 512/0511 ~/another-name"); /* so the watcher does not know its stamp */
    const pid_t watcher = start_watcher("exec");
    assert_succeeds("echo 'new file 512;' | tee ~/another-name 1025/0511+; rm 1025/0512");
    compare_each_folder();
    stop_watcher(watcher, SIGTERM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(the_index_answers_for_each_page),
        FIXTURE(changes_at_the_ends_of_pages_are_seen),
        FIXTURE(a_watcher_gives_the_same),
    };
    return RUN_TESTS(tests);
}
