#include "command/watching.h"

#include <signal.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t running;

int watching_leave(void **state) {
    if (running)
        (void)kill(running, SIGKILL);
    running = 0;
    return sandbox_leave(state);
}

void enter_repository(void) {
    assert_succeeds(
        "git config --global user.name test; git config --global user.email test@example.org;"
        "git init -q -b main tree");
    assert_int_equal(chdir("tree"), 0);
}

/* The watcher rests in poll, with two descriptors and no timeout. Where the system has only ppoll,
 * that has a null timeout. The file gives the call's number, and then its arguments. */
void await_rest(pid_t watcher) {
#ifdef SYS_poll
    const long call = SYS_poll;
    const char *no_timeout = "0xf+";
#else
    const long call = SYS_ppoll;
    const char *no_timeout = "0x0";
#endif
    assert_int_equal(
        run("n=0; until cut -d ' ' -f 1,3,4 /proc/%d/syscall | grep -qE '^%ld 0x2 %s$';"
            "do [ $((n += 1)) -lt 5000 ] || exit 1; sleep 0.02; done",
            watcher, call, no_timeout),
        0);
}

pid_t start_watch(const char *launcher) {
    char command[512];
    (void)snprintf(command, sizeof command, "exec %s " DYNSA "watch . >~/watch.log 2>&1", launcher);
    assert_succeeds(": >~/watch.log");
    const pid_t watcher = fork();
    if (!watcher) {
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    running = watcher;
    await_output("cat ~/watch.log", "watching ");
    return watcher;
}

void change(pid_t watcher, const char *command) {
    assert_succeeds(command);
    await_rest(watcher);
}

void stop_watch(pid_t watcher, int signal) {
    int status = 0;
    running = 0;
    assert_int_equal(kill(watcher, signal), 0);
    assert_int_equal(waitpid(watcher, &status, 0), watcher);
    assert_true(signal == SIGKILL || status == 0);
}
