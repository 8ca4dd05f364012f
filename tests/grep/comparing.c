#include "grep/comparing.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define WITHOUT_TIMES "LC_ALL=C sed -i -E 's/\"(secs|nanos|human)\":[^,}]*|[0-9.]+ seconds//g' "

const char *ours, *theirs;
size_t differences;

void enter_tree(void) {
    differences = 0;
    ours = GREP;
    theirs = "rg";
    assert_succeeds("\"$ROOT/tests/grep/make-tree\"");
    assert_int_equal(chdir("tree"), 0);
}

void compare_in(const char *around, const char *options, const char *search) {
    char line[1024];
    for (size_t i = 0; i < 2; i++) {
        (void)snprintf(line, sizeof line, "%s %s %s", i ? theirs : ours,
                       i ? "--sort path" : options, search);
        write_file(i ? "../theirs.sh" : "../ours.sh", line, strlen(line));
    }
    if (run("{ %s ../ours.sh\"; echo $?; } >../ours 2>../errors; { %s ../theirs.sh\"; echo $?; } "
            ">../theirs 2>/dev/null;" WITHOUT_TIMES
            "../ours ../theirs; diff -a ../theirs ../ours >../diff || { head -n 8 ../diff "
            "../errors; false; }",
            around, around) == 0)
        return;
    print_error("%s %s:\n%s\n", options, search, output);
    differences++;
}

void compare(const char *search) {
    compare_in("sh -c \"sh", "", search);
    assert_int_equal(differences, 0);
}

void index_until_trusted(void) {
    assert_succeeds(
        UNTIL(GREP "--index;" GREP "--debug -c needle 2>&1 >/dev/null | grep -q ' 0 changed'"));
}

pid_t start_watcher(const char *before) {
    char line[512];
    (void)snprintf(line, sizeof line, "%s " GREP "--watch 2>\"$HOME/watcher.log\"", before);
    assert_succeeds(": >\"$HOME/watcher.log\"");
    const pid_t watcher = fork();
    if (watcher == 0) {
        (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
        (void)execl("/bin/sh", "sh", "-c", line, (char *)NULL);
        _exit(1);
    }
    assert_succeeds(UNTIL("grep -q watching \"$HOME/watcher.log\""));
    return watcher;
}

void wait_for_watcher(void) {
    assert_succeeds(
        UNTIL(GREP "--debug -c needle 2>&1 >/dev/null | tr -d '\\n' |"
                   "grep -q ' [1-9][0-9]* from the index, 0 changed.* [1-9][0-9]* folders from'"));
}

void stop_watcher(pid_t watcher, int signal) {
    int status = 0;
    assert_int_equal(kill(watcher, signal), 0);
    assert_int_equal(waitpid(watcher, &status, 0), watcher);
    assert_int_equal(status, signal == SIGKILL ? SIGKILL : 0);
}
