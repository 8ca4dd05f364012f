#include "sandbox.h"

#include <errno.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

char *output;

int run(const char *format, ...) {
    char command[8192] = "exec 2>&1 </dev/null; ";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(command + strlen(command), sizeof command - strlen(command), format, arguments);
    va_end(arguments);
    FILE *pipe = popen(command, "r"); /* NOLINT(cert-env33-c): running commands is the purpose */
    free(output);
    output = (char *)read_stream(pipe).data;
    const int status = pclose(pipe);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

int sandbox_enter(void **state) {
    static const char *const UNSET[] = {"TMUX",
                                        "MAKEFLAGS",
                                        "MAKELEVEL",
                                        "V",
                                        "BUILD",
                                        "DESTDIR",
                                        "PREFIX",
                                        "XDG_STATE_HOME",
                                        "XDG_CACHE_HOME",
                                        "XDG_CONFIG_HOME",
                                        "XDG_DATA_HOME",
                                        "XDG_RUNTIME_DIR",
                                        "APPDATA",
                                        "RIPGREP_CONFIG_PATH",
                                        "GIT_CONFIG_GLOBAL",
                                        "DYNSA_NO_HISTORY"};
    char folder[] = "/var/tmp/dynsa-XXXXXX"; /* /tmp may be a tmpfs, where no file is indexed */
    (void)state;
    umask(S_IWGRP | S_IWOTH);
    for (size_t i = 0; i < COUNT_OF(UNSET); i++)
        unsetenv(UNSET[i]);
    /* Orphans, such as tmux's server and what ran in it, become children that can be waited for. */
    return prctl(PR_SET_CHILD_SUBREAPER, 1) || !getenv("ROOT") || !getenv("BUILT") ||
           !mkdtemp(folder) || chmod(folder, 0755) /* else all its files would be private */ ||
           chdir(folder) || setenv("HOME", folder, 1) || setenv("LC_ALL", "C.UTF-8", 1);
}

void sandbox_hang_up(void) {
    enum { PATIENCE_SECONDS = 120 }; /* a program that never ends fails the test run */
    (void)run("[ ! -S socket ] || tmux -S socket kill-server");
    alarm(PATIENCE_SECONDS);
    while (wait(NULL) > 0 || errno == EINTR) {
    }
    alarm(0);
}

int sandbox_leave(void **state) {
    (void)state;
    sandbox_hang_up();
    return run("cd /; rm -rf \"$HOME\"") || chdir("/");
}

void assert_succeeds(const char *command) {
    if (run("set -e; %s", command) != 0)
        fail_msg("%s\nfailed with:\n%s", command, output);
}

void assert_prints(const char *command, const char *expected) {
    assert_succeeds(command);
    assert_string_equal(output, expected);
}

void assert_contains(const char *haystack, const char *needle) {
    if (!strstr(haystack, needle))
        fail_msg("\"%s\" is not in:\n%s", needle, haystack);
}
